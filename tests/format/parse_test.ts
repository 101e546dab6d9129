// @ts-nocheck: tests have no type annotations
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Color, FormatError, parse, tryParse } from "../../format/mod.ts";

function check(type, good, bad) {
  for (const [text, value] of Object.entries(good)) {
    assertStrictEquals(parse(type, text), value, text);
    assertStrictEquals(tryParse(type, text), value, text);
  }
  for (const text of bad) {
    assertThrows(() => parse(type, text), FormatError, "Cannot parse", text);
    assertStrictEquals(tryParse(type, text), null, text);
  }
  assertThrows(() => parse(type, 1), TypeError, "not a string");
  assertStrictEquals(tryParse(type, undefined), null);
}

describe("parse and tryParse", () => {
  it("read a Number strictly", () =>
    check(
      Number,
      { "0": 0, "-0": -0, "+12": 12, "010": 10, "-1.5E3": -1500, ".5": 0.5, "5.": 5, "1e-999": 0 },
      "| | 1|1\n|12px|0x10|0b1|1,000|1_000|1e|.|-|--1|1n|٣|NaN|Infinity|1e999".split("|"),
    ));

  it("read a BigInt strictly, up to 10,000 digits", () =>
    check(
      BigInt,
      {
        "0": 0n,
        "+07": 7n,
        "-9007199254740993": -9007199254740993n,
        [`-${"9".repeat(10_000)}`]: 1n - 10n ** 10_000n,
      },
      ["", " 1", "1.0", "1e3", "0x10", "1n", "-", "9".repeat(10_001)],
    ));

  it("read a Boolean strictly", () =>
    check(Boolean, { true: true, False: false, TRUE: true }, [
      "",
      "1",
      "0",
      "yes",
      " true",
      "truer",
    ]));

  it("call the static parse of a class, with its options", () => {
    class Integer {
      static radix = 10;
      static parse(text, radix = this.radix) {
        const value = parseInt(text, radix);
        if (Number.isNaN(value)) throw new Error("no digits");
        return value;
      }
    }
    assertEquals([parse(Integer, "11"), parse(Integer, "11", 2)], [11, 3]);
    assertEquals([tryParse(Integer, "11", 16), tryParse(Integer, "x")], [17, null]);
    assertThrows(() => parse(Integer, "x"), Error, "no digits");
    assertEquals([parse(Color, "red").r, tryParse(Color, "rod")], [255, null]);
  });

  it("prefer the class's own tryParse", () => {
    const type = {
      radix: 2,
      parse: () => "parse",
      tryParse(text, option) {
        return [text, option, this.radix];
      },
    };
    assertEquals(tryParse(type, "a", "b"), ["a", "b", 2]);
  });

  it("do not hide a fault of the program", () => {
    assertThrows(() => tryParse({ parse: (text) => text.nothing() }, "a"), TypeError);
    for (const read of [parse, tryParse]) {
      assertThrows(() => read(Map, "a"), TypeError, 'Cannot parse "a" as Map');
      assertThrows(() => read(undefined, "a"), TypeError, "static parse");
    }
  });
});
