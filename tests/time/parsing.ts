// @ts-nocheck: tests have no type annotations
import { assertEquals, assertThrows } from "@std/assert";
import { DateTime, DateTimeKind, FormatError } from "../../time/mod.ts";
import { inZone } from "./support.ts";

/** ISO 8601 without spare zeros, in UTC with a Z if the text had a zone. */
export function show(value) {
  return (value.kind === DateTimeKind.Local ? value.toUniversalTime() : value).toJSON().replace(
    /\.?0*(Z?)$/,
    "$1",
  );
}

export function reads(expected, texts, options?) {
  inZone("America/New_York", () => {
    for (const text of texts) assertEquals(show(DateTime.parse(text, options)), expected, text);
  });
}

export function refuses(cause, texts, options?) {
  for (const text of texts) {
    assertThrows(() => DateTime.parse(text, options), FormatError, cause, text);
    assertEquals(DateTime.tryParse(text, options), null, text);
  }
}
