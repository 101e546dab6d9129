import { type CFunctions, type CSignature, openErrno, openLibrary } from "../../ffi.ts";

export const LIBC = "libc.so.6";

export function openLibc<const S extends Record<string, CSignature>>(signatures: S): CFunctions<S> {
  return openLibrary(LIBC, signatures);
}

export function openLibcErrno(): Int32Array {
  return openErrno(LIBC, "__errno_location");
}
