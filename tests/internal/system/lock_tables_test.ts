// @ts-nocheck: tests have no type annotations
// The numbers that named locks use on systems that cannot run here, against those systems' headers.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { constants, STAT } from "../../../internal/system/darwin/lock_tables.ts";
import { COMMON } from "../../../internal/system/posix/lock_calls.ts";
import { WIN32 } from "../../../internal/system/windows/lock_calls.ts";
import { ARCHITECTURES, darwinHeaders, needsDarwinHeaders } from "./darwin_headers.ts";
import { needsWindowsHeaders, windowsConstants } from "./windows_headers.ts";

function assertAgrees(ours, theirs) {
  assertEquals(ours, Object.fromEntries(Object.keys(ours).map((name) => [name, theirs[name]])));
}

describe("The tables of named locks", () => {
  for (const architecture of ARCHITECTURES) {
    it(`are those of macOS on ${architecture}`, needsDarwinHeaders, () => {
      const headers = darwinHeaders(architecture);
      assertAgrees({ ...COMMON, ...constants }, headers.constants);
      const { size, offsets } = headers.struct("Stat_t");
      assertEquals(STAT, { bytes: size, mode: offsets.Mode, uid: offsets.Uid, size: offsets.Size });
    });
  }

  it("are those of Windows", needsWindowsHeaders, () => {
    const files = ["winnt.h", "winbase.h", "winerror.h", "fileapi.h", "minwindef.h", "shlobj.h"];
    // The reader does not take the doubly bracketed form in which these three are written.
    const { DELETE: _, GENERIC_READ: _r, GENERIC_WRITE: _w, ...rest } = WIN32;
    assertAgrees(rest, windowsConstants(...files));
  });
});
