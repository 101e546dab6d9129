// @ts-nocheck: tests have no type annotations
import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { format, FormatError, parse, sprintf, tryParse } from "../../format/mod.ts";
import { DnsEndPoint, IPAddress, IPEndPoint, IPNetwork } from "../../net/mod.ts";
import { DateTime, TimeSpan } from "../../time/mod.ts";

describe("format with the library's values", () => {
  const date = new DateTime(1971, 1, 5, 21, 10, 30);
  const span = TimeSpan.parse("1.02:03:04");

  it("passes the specifier to a DateTime", () => {
    const pattern = "{0}) {1:k}/{1:i}/{1:L} {1:t}";
    assertEquals(format(pattern, 1, DateTime.MaxValue), "1) 12/31/9999 23:59:59");
    assertEquals(format(pattern, 2, DateTime.MinValue), "2) 01/01/0001 00:00:00");
    assertEquals(format(pattern, 3, date), "3) 01/05/1971 21:10:30");
    assertEquals(format("{0}|{0,10:t}", date), `${date}|  21:10:30`);
  });

  it("passes the specifier to a TimeSpan", () => {
    assertEquals(format("{0,-11}|{0:c}", span), "1.02:03:04 |1.02:03:04");
  });

  it("gives the position of a specifier that the value refuses", () => {
    for (const value of [date, span]) {
      assertEquals(assertThrows(() => format("at {0:'open}", value), FormatError).position, 3);
    }
  });

  it("prints an end point as its text, as sprintf does", () => {
    const endPoint = IPEndPoint.parse("[::1]:80");
    assertEquals(format("{0,10:X}", endPoint), "  [::1]:80");
    assertEquals(sprintf("%10s %s %s", endPoint, span, date), `  [::1]:80 1.02:03:04 ${date}`);
  });
});

describe("parse with the library's classes", () => {
  it("reads each of them, and refuses bad text", () => {
    for (
      const [type, text] of [
        [DateTime, "2008-04-01 18:07:05"],
        [TimeSpan, "1.02:03:04"],
        [IPAddress, "::1"],
        [IPEndPoint, "127.0.0.1:80"],
        [IPNetwork, "10.0.0.0/8"],
        [DnsEndPoint, "example.com:80"],
      ]
    ) {
      assert(parse(type, text).equals(type.parse(text)), text);
      assert(tryParse(type, text).equals(type.parse(text)), text);
      assertThrows(() => parse(type, "? ?"), FormatError);
      assertEquals(tryParse(type, "? ?"), null);
    }
  });

  it("passes their options on", () => {
    assertEquals(parse(DateTime, "13/04/2008", { locale: "en-GB" }).day, 13);
    assertEquals(tryParse(IPAddress, "127.1"), null);
    assertEquals(`${tryParse(IPAddress, "127.1", { legacy: true })}`, "127.0.0.1");
  });
});
