// @ts-nocheck: tests have no type annotations
import { inspect } from "node:util";
import { assert, assertEquals, assertFalse, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Uri, UriBuilder, UriFormatError, UriKind } from "../../uri/mod.ts";

const build = (start, parts) => Object.assign(new UriBuilder(start), parts);

describe("UriBuilder", () => {
  it("starts from nothing, from parts, or from text with no scheme", () => {
    for (
      const [args, expected] of [
        [[], "http://localhost/"],
        [["HTTPS://", "h"], "https://h/"],
        [["http", "::1", 81, "a\\b"], "http://[::1]:81/a/b"],
        [["http", "h", -1, "", "?q#f"], "http://h/?q#f"],
        [["example.test/a"], "http://example.test/a"],
        [["localhost:8080"], "http://localhost:8080/"],
        [[new Uri("//h/a", UriKind.Relative)], "http://h/a"],
      ]
    ) assertEquals(new UriBuilder(...args).uri.absoluteUri, expected);
    assertThrows(() => new UriBuilder("http", "h", 80, "/", "q"), UriFormatError);
    assertThrows(() => new UriBuilder(1), TypeError);
  });

  it("takes a URI apart", () => {
    const b = new UriBuilder("https://u%40:p:w@h/a b?q#f");
    assertEquals(
      [b.scheme, b.userName, b.password, b.host, b.port, b.path, b.query, b.fragment],
      ["https", "u%40", "p:w", "h", 443, "/a%20b", "?q", "#f"],
    );
    assertEquals(b.toString(), "https://u%40:p:w@h:443/a%20b?q#f");
    assertEquals(JSON.stringify(b), '"https://u%40:p:w@h/a%20b?q#f"');
    assert(b.equals(new UriBuilder("https://h/a%20b?q")));
    assertFalse(b.equals(new UriBuilder()));
  });

  it("gives back the URI that it started from", () => {
    for (
      const text of [
        "redis://:secret@h:6379/0",
        "http://[fe80::1%4]/",
        "mailto:a@h?subject=x",
        "urn:isbn:1",
        "magnet:?xt=1",
        "news:a@b",
        "app:///a",
        "app:/a",
        "file:///c:/a%2520",
        "file:///a%5Cb",
        "file://h/s",
      ]
    ) assertEquals(new UriBuilder(new Uri(text)).uri.toJSON(), text);
  });

  it("keeps a value within its part", () => {
    for (
      const [start, parts, expected] of [
        ["http://h", { userName: "a:b@c/d\\" }, "http://a%3Ab%40c%2Fd%5C@h/"],
        ["http://h", { userName: "u", password: "@g#?\n" }, "http://u:%40g%23%3F%0A@h/"],
        ["http://h", { path: "@g/?a#b\r\n" }, "http://h/@g/%3Fa%23b%0D%0A"],
        ["http://h", { path: "//g" }, "http://h//g"],
        ["http://h", { query: "a#b\n", fragment: "#c#d " }, "http://h/?a%23b%0A#c%23d%20"],
        ["file:///", { path: "\\\\g\\s" }, "file:///g/s"],
        ["file:///", { path: "/a/..//g/s" }, "file:///g/s"],
        ["urn:a", { path: "//g/s" }, "urn:////g/s"],
        ["mailto:a@h", { path: ".g" }, "mailto:a@h/.g"],
      ]
    ) assertEquals(build(start, parts).uri.absoluteUri, expected);
  });

  it("refuses a scheme, host or port that is not one, and stays as it was", () => {
    const builder = new UriBuilder();
    for (
      const host of ["a/b", "u@h", "h:80", "h?", "h#", "h\n", "a\u2028b", "[::1]/x", "[::1%\n]"]
    ) {
      assertThrows(() => builder.host = host, UriFormatError, "host");
    }
    for (const scheme of ["", "http://g/", "a\n", "a".repeat(1024)]) {
      assertThrows(() => builder.scheme = scheme, UriFormatError, "scheme");
    }
    for (const port of [-2, 65_536, 1.5]) assertThrows(() => builder.port = port, RangeError);
    assertThrows(() => builder.port = "80", TypeError);
    assertThrows(() => builder.path = "a".repeat(65_520), UriFormatError, "path");
    assertFalse(assertThrows(() => builder.password = 1234, TypeError).message.includes("1234"));
    assertEquals(builder.toString(), "http://localhost/");
  });

  it("refuses parts that do not fit the scheme, but can still be logged", () => {
    for (
      const [start, parts, cause] of [
        ["http://h", { host: "", path: "//g" }, "host is missing"],
        ["ftp://h", { query: "/../x" }, "no query"],
        ["file://h/s", { port: 1 }, "no port"],
        ["file://h/s", { userName: "u" }, "no user name"],
        ["http://h", { scheme: "news" }, "no host"],
        ["http://h", { scheme: "c" }, "drive"],
      ]
    ) {
      const builder = build(start, parts);
      assertThrows(() => builder.uri, UriFormatError, cause);
      assert(inspect(builder).startsWith(builder.scheme + ":"));
    }
  });
});
