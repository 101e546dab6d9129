import {
  type CFunctions,
  type CSignature,
  openErrno,
  openLibrary,
  probeLibrary,
} from "../../ffi.ts";

export const LIBC = "/usr/lib/libSystem.B.dylib";

export function openLibc<const S extends Record<string, CSignature>>(signatures: S): CFunctions<S> {
  probeLibrary(LIBC, "__error");
  return openLibrary(LIBC, signatures);
}

export function openLibcErrno(): Int32Array {
  return openErrno(LIBC, "__error");
}
