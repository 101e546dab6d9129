import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { addressOf, openErrno, openLibc, viewMemory, whyNoLibc } from "../../internal/libc.ts";

describe("libc", { ignore: whyNoLibc() !== null }, () => {
  it("openErrno() shows the failure of the last call", () => {
    const errno = openErrno();
    const { shut } = openLibc({ shut: { name: "close", parameters: ["i32"], result: "i32" } });
    assertEquals([shut(-1), errno[0]], [-1, 9]);
  });

  it("addressOf() and viewMemory() meet at the same bytes", () => {
    const bytes = new Uint8Array(new ArrayBuffer(8), 2);
    new Uint8Array(viewMemory(BigInt(addressOf(bytes)), 2)).set([7, 9]);
    assertEquals([...bytes], [7, 9, 0, 0, 0, 0]);
  });
});
