// @ts-nocheck: tests have no type annotations
import assert, { deepStrictEqual as assertEquals } from "node:assert/strict";
import { Color, format, FormatError, parse, sprintf, tryParse } from "../../format/mod.ts";
import { seededRandom } from "../support/random.ts";
import { randomDouble, randomInteger } from "./generate.ts";
import { slowExponential, slowFixed } from "./slow.ts";

const SPRINTF_PIECES = [..."%%%%%%-+ #0'*.$1279hlLjztdiuoxXbfFeEgGaAcspnqé😀", "99999", "\ud800"];
const FORMAT_PIECES = [
  ..."{{{}}},:- 0129BDOXEFNPCGegxz😀#.;%'\\",
  "{0",
  "{}",
  "{:",
  "{:0",
  "99999",
];
const TEXT_PIECES = [..."#0189afFeE+-.,, _xK\n٣", "255", "256", "red", "Grey", "true", "ff00"];
const WORDS = ["", "a", "%s{0}", "é", "naïve", "€", "😀😀", "\udc00", "x".repeat(95)];

function join(random, pieces, longest) {
  return Array.from({ length: random.below(longest + 1) }, () => random.pick(pieces)).join("");
}

function randomValue(random) {
  return random.pick([
    () => randomDouble(random),
    () => randomInteger(random, 80),
    () => random.below(300) - 20,
    () => random.pick(WORDS),
    () => random.pick([null, undefined, true, false, NaN, -Infinity, { value: 0 }, [1]]),
  ])();
}

/** Any pattern gives text or a documented error, which is ours and not the engine's. */
function checkPattern(print, pattern, args, errors) {
  try {
    assertEquals(typeof print(pattern, ...args), "string");
  } catch (error) {
    const isOurs = error.message.startsWith("Cannot format ");
    if (!isOurs || !errors.includes(error.constructor)) {
      throw new Error(`${JSON.stringify(pattern)} of ${args}`, { cause: error });
    }
    if (error instanceof FormatError) assert("%{}".includes(pattern[error.position]), pattern);
  }
}

function checkRounding(random) {
  const value = randomDouble(random);
  const precision = random.below(random.pick([4, 10, 25, 130]));
  const note = `${value} to ${precision}`;
  assertEquals(sprintf(`%.${precision}f`, value), slowFixed(value, precision), note);
  assertEquals(sprintf(`%.${precision}e`, value), slowExponential(value, precision), note);
  const grouped = format(`{:N${precision % 100}}`, value);
  assertEquals(grouped.replaceAll(",", ""), slowFixed(value, precision % 100), note);
  for (const text of [sprintf("%.17g", value), format("{:G}", value)]) {
    assert(Object.is(parse(Number, text), value), `${value} came back from ${text}`);
  }
}

/** A pattern that ends in `%n` takes no short cut, and must give the same text. */
function checkShortCuts(random) {
  let pattern = "";
  const args = [];
  for (let count = 1 + random.below(4); count > 0; count--) {
    const letter = random.pick(["s", "d", "ld", "u", "x", "X", "lx", "f", ".0f", ".2f", ".9f"]);
    const width = random.chance(0.5) ? "" : 1 + random.below(random.pick([12, 12, 100]));
    pattern += `${random.pick(["", " ", "é:", "→"])}%${
      join(random, [..."-+ 0"], 2)
    }${width}${letter}`;
    const number = random.chance(0.5) ? Number(randomInteger(random, 34)) : random.below(2e4) / 16;
    args.push(letter === "s" ? random.pick(WORDS) : random.chance(0.1) ? -number : number);
  }
  const cell = { value: -1 };
  const text = sprintf(pattern, ...args);
  assertEquals(text, sprintf(`${pattern}%n`, ...args, cell), `${pattern} of ${args}`);
  assertEquals(cell.value, [...text].length);
}

function checkParsing(random) {
  const text = join(random, TEXT_PIECES, 8);
  for (const type of [Color, Number, BigInt, Boolean]) {
    let value = null;
    try {
      value = parse(type, text);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
    assertEquals(`${tryParse(type, text)}`, `${value}`, text);
  }
  const color = Color.fromArgb(random.uint32());
  assert(Color.parse(color.name).equals(color), color.name);
  assert(Color.parse(`${color.a}, ${color.r},${color.g} ,${color.b}`).equals(color), color.name);
  const integer = randomInteger(random, 64);
  assertEquals(parse(BigInt, format("{:D30}", integer)), integer);
}

export function fuzz(seed: number, rounds: number): void {
  const random = seededRandom(seed);
  for (let round = 0; round < rounds; round++) {
    const args = Array.from({ length: random.below(5) }, () => randomValue(random));
    const errors = [FormatError, TypeError, RangeError];
    checkPattern(sprintf, join(random, SPRINTF_PIECES, 8), args, errors);
    checkPattern(format, join(random, FORMAT_PIECES, 8), args, [FormatError]);
    checkRounding(random);
    checkShortCuts(random);
    checkParsing(random);
  }
}
