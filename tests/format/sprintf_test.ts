// @ts-nocheck: tests have no type annotations
import { assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { FormatError, sprintf } from "../../format/mod.ts";
import { GLIBC } from "./recorded.ts";
import { slowExponential } from "./slow.ts";

const PI = 0xc90fe / 2 ** 18;

function check(rows) {
  for (const [expected, pattern, ...args] of rows) {
    assertEquals(sprintf(pattern, ...args), expected, `${pattern} of ${args.map(String)}`);
  }
}

describe("sprintf", () => {
  it("gives the recorded answers of glibc", () => check(GLIBC));

  it("prints every conversion", () =>
    check([
      ["392 392 7235 610 7fa 7FA", "%d %i %u %o %x %X", 392, 392, 7235, 392, 2042, 2042],
      ["101 0b101 0B101", "%b %#b %#B", 5, 5, 5],
      ["392.650000 392.65", "%f %.2F", 392.65, 392.65],
      ["3.9265e+02 3.926500E+02", "%.4e %E", 392.65, 392.65],
      ["392.65 1E-05 100000 1e+06", "%g %G %g %g", 392.65, 1e-5, 1e5, 1e6],
      ["-0x1.921fcp+1 -0X1.921FCP+1", "%a %A", -PI, -PI],
      ["-0xc.90fep-2", "%La", -PI],
      ["a a sample 100%", "%c %c %s 100%%", 97, "a", "sample"],
      ["0xb8000000 (nil) (nil)", "%p %p %p", 0xb8000000, 0, null],
      ["", ""],
      ["plain", "plain", "spare"],
    ]));

  it("rounds the exact value, and ties to the even digit", () =>
    check([
      ["0.12 0.38 1.00 2.67", "%.2f %.2f %.2f %.2f", 0.125, 0.375, 1.005, 2.675],
      ["0 2 2 4 -0", "%.0f %.0f %.0f %.0f %.0f", 0.5, 1.5, 2.5, 3.5, -0.5],
      ["2e+01 1.2e+02 1e+01", "%.0e %.1e %.0e", 25, 125, 9.5],
      ["1000000000000000000000.000000", "%f", 1e21],
      ["99999999999999991611392", "%.0f", 1e23],
      ["0.100000000000000005551115123126", "%.30f", 0.1],
      ["0x2p+0 0x1.0p+0 0x0.0000000000001p-1022", "%.0a %.1a %a", 1.5, 1.03125, 5e-324],
      ["1.e+06 1.00000e+06", "%#g %#g", 999999.5, 1e6],
    ]));

  it("finds the exponent next to every power of ten", () => {
    for (let power = -323; power <= 308; power++) {
      const value = Number(`1e${power}`);
      for (const precision of [0, 6, 14, 16, 110]) {
        assertEquals(sprintf("%.*e", precision, value), slowExponential(value, precision));
      }
    }
  });

  it("prints infinities, NaN and negative zero as C does", () =>
    check([
      ["inf -INF +nan NAN", "%f %E %+g %A", Infinity, -Infinity, NaN, NaN],
      ["  inf", "%05f", Infinity],
      ["-0.0 -0 0 0 0", "%.1f %g %d %x %d", -0, -0, -0, -0, -0.5],
    ]));

  it("prints a large integer whole where no length modifier narrows it", () =>
    check([
      ["4294967296 -9007199254740992", "%d %i", 2 ** 32, -(2 ** 53)],
      ["1000000000000000000000 1152921504606846976", "%d %u", 1e21, 2 ** 60],
      [
        "10000000000000000000000000 1267650600228229401496703205376",
        "%x %d",
        2n ** 100n,
        2n ** 100n,
      ],
      ["ffffffff 4294967295 ffffffff7fffffff", "%x %u %x", -1, -1n, -(2 ** 31) - 1],
    ]));

  it("wraps to the type of a length modifier", () =>
    check([
      ["-56 44 -25536 65535", "%hhd %hhu %hd %hu", 200, 300, 40000, -1],
      ["-9223372036854775808 ffffffffffffffff 0", "%lld %lx %zu", 2n ** 63n, -1, 2 ** 64],
    ]));

  it("converts between numbers, bigints and booleans", () =>
    check([
      ["3 -3 1 0 1.0 true", "%d %d %d %x %.1f %s", 3.9, -3.9, true, false, true, true],
      ["9007199254740993.0 9.007e+15 0x1p+1", "%.1f %.3e %a", 2n ** 53n + 1n, 2n ** 53n, 2n],
    ]));

  it("takes a width or precision from an argument", () =>
    check([
      ["   42|42   |", "%*d|%*d|", 5, 42, -5, 42],
      ["  3.1|3.141593", "%*.*f|%.*f", 5, 1n, Math.PI, -1, Math.PI],
    ]));

  it("takes numbered arguments", () =>
    check([["b a b", "%2$s %1$s %2$s", "a", "b"], ["  1.50", "%3$*1$.*2$f", 6, 2, 1.5]]));

  it("counts code points, and never splits one", () =>
    check([
      ["    é|😀   |😀|", "%5s|%-4s|%.1s|", "é", "😀", "😀😀"],
      ["😀 €  😀", "%lc %c %2c", 0x1f600, "€", "😀"],
      ["A é", "%c %c", 0x141, 0xe9],
    ]));

  it("prints any value under %s", () =>
    check([
      [
        "(null)||undefined|1,2|7|Symbol(s)",
        "%s|%.3s|%s|%s|%s|%s",
        null,
        null,
        undefined,
        [1, 2],
        7n,
        Symbol("s"),
      ],
      ["01 <002> 03", "%02d %s %02d", 1, { toString: () => sprintf("<%03d>", 2) }, 3],
    ]));

  it("never reads an argument as a pattern", () =>
    check([["%d %n $& 1", "%s %d", "%d %n $&", 1], ["%s", "%cs", "%"]]));

  it("writes the count so far to a cell", () => {
    const cells = [{ value: -1 }, { value: -1 }, { value: -1 }];
    const text = sprintf("%n😀%3d%n%196s%hhn.", cells[0], 1, cells[1], "", cells[2]);
    assertEquals(text, `😀  1${" ".repeat(196)}.`);
    assertEquals(cells.map((cell) => cell.value), [0, 4, -56]);
  });

  it("leaves an object that is no cell alone", () => {
    const user = { name: "a" };
    for (const value of [user, null, 1]) {
      assertThrows(() => sprintf("%n", value), TypeError, "cell");
    }
    assertEquals(user, { name: "a" });
  });

  it("limits width and precision to 65,535", () => {
    assertEquals(sprintf("%65535d", 1).length, 65535);
    assertEquals(sprintf("%.*f", 65535, 0.5), "0.5".padEnd(65537, "0"));
    assertEquals(sprintf("%.65535g", 0.5), "0.5");
    for (const pattern of ["%65536d", "%.65536f", `%${"9".repeat(400)}s`]) {
      assertThrows(() => sprintf(pattern, 1), FormatError, "above 65535");
    }
    for (const size of [65536, -65536, 1.5, NaN]) {
      assertThrows(() => sprintf("%*d", size, 1), RangeError, "width");
    }
    assertThrows(() => sprintf("%.*f", 2 ** 31, 1), RangeError, "precision");
  });

  it("reports a bad pattern or a missing argument with its position", () => {
    for (
      const [pattern, position, cause] of [
        ["50%", 2, "no letter"],
        ["%d %-5.", 3, "no letter"],
        ["%% %y", 3, '"y" is not a conversion'],
        ["%hhhd", 0, '"h" is not a conversion'],
        ["%d %d", 3, "needs 2 arguments and got 1"],
        ["a%*d", 1, "needs 2 arguments and got 1"],
        ["%2$d", 0, "missing"],
        ["%0$d", 0, "start at 1"],
        ["%1$d %d", 5, "mixed"],
        ["%d %1$d", 3, "mixed"],
      ]
    ) {
      const error = assertThrows(() => sprintf(pattern, 1), FormatError, cause);
      assertEquals(error.position, position, pattern);
    }
  });

  it("refuses an argument that does not suit its conversion", () => {
    assertEquals(
      assertThrows(() => sprintf("n=%d", "12"), TypeError).message,
      'Cannot format "n=%d" at position 2: %d needs a number or a bigint, not "12"',
    );
    for (const pattern of ["%d", "%5x", "%f", "%c", "%p", "%*d"]) {
      assertThrows(() => sprintf(pattern, undefined, 1), TypeError, "not undefined");
    }
    for (
      const row of [["%d", NaN], ["%5u", Infinity], ["%x", -1e30], ["%c", "ab"], ["%c", ""], [
        "%lc",
        0xd800,
      ], ["%lc", -1]]
    ) assertThrows(() => sprintf(...row), RangeError, "Cannot format");
    for (const pattern of [undefined, null, 5]) {
      assertThrows(() => sprintf(pattern), TypeError, "must be a string");
    }
  });
});
