// @ts-nocheck: tests have no type annotations
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { addressOf, viewMemory } from "../../internal/ffi.ts";
import { openLibc, openLibcErrno } from "../../internal/system/linux/libc.ts";
import { whyNoSystem } from "../../internal/system/select.ts";

describe("libc", { ignore: whyNoSystem() !== null }, () => {
  it("openErrno() shows the failure of the last call", () => {
    const errno = openLibcErrno();
    const { shut } = openLibc({ shut: { name: "close", parameters: ["i32"], result: "i32" } });
    assertEquals([shut(-1), errno[0]], [-1, 9]);
  });

  it("addressOf() and viewMemory() meet at the same bytes", () => {
    const bytes = new Uint8Array(new ArrayBuffer(8), 2);
    new Uint8Array(viewMemory(BigInt(addressOf(bytes)), 2)).set([7, 9]);
    assertEquals([...bytes], [7, 9, 0, 0, 0, 0]);
  });
});
