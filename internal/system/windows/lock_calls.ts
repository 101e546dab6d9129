// The calls and numbers behind named locks on Windows. A handle is an `i64`.
import { IOError } from "../../../errors.ts";
import type { CFunctions } from "../../ffi.ts";
import { KERNEL32, openDll, openLastError } from "./libc.ts";

export const WIN32 = {
  GENERIC_READ: 0x80000000,
  GENERIC_WRITE: 0x40000000,
  DELETE: 0x10000,
  MUTANT_QUERY_STATE: 1,
  FILE_SHARE_READ: 1,
  FILE_SHARE_WRITE: 2,
  FILE_SHARE_DELETE: 4,
  CREATE_NEW: 1,
  OPEN_EXISTING: 3,
  FILE_FLAG_DELETE_ON_CLOSE: 0x4000000,
  PAGE_READWRITE: 4,
  SECTION_MAP_WRITE: 2,
  CSIDL_LOCAL_APPDATA: 0x1c,
  CSIDL_FLAG_CREATE: 0x8000,
  MAX_PATH: 260,
  ERROR_FILE_NOT_FOUND: 2,
  ERROR_ACCESS_DENIED: 5,
  ERROR_SHARING_VIOLATION: 32,
  ERROR_FILE_EXISTS: 80,
  ERROR_ALREADY_EXISTS: 183,
} as const;

export const INVALID_HANDLE = -1n;

const KERNEL = {
  CreateDirectoryW: { parameters: ["buffer", "buffer"], result: "i32" },
  CreateFileW: {
    parameters: ["buffer", "u32", "u32", "buffer", "u32", "u32", "buffer"],
    result: "i64",
  },
  GetFileSize: { parameters: ["i64", "buffer"], result: "u32" },
  CreateFileMappingW: {
    parameters: ["i64", "buffer", "u32", "u32", "u32", "buffer"],
    result: "i64",
  },
  MapViewOfFile: { parameters: ["i64", "u32", "u32", "u32", "u64"], result: "u64" },
  UnmapViewOfFile: { parameters: ["buffer"], result: "i32" },
  MoveFileExW: { parameters: ["buffer", "buffer", "u32"], result: "i32" },
  CreateMutexW: { parameters: ["buffer", "i32", "buffer"], result: "i64" },
  OpenMutexW: { parameters: ["u32", "i32", "buffer"], result: "i64" },
  CloseHandle: { parameters: ["i64"], result: "i32" },
} as const;

const NATIVE = {
  NtQueryMutant: { parameters: ["i64", "i32", "buffer", "u32", "buffer"], result: "i32" },
} as const;

export type Kernel = CFunctions<typeof KERNEL & typeof NATIVE> & { readonly lastError: Int32Array };

export function loadKernel(): Kernel {
  const lastError = openLastError();
  return { ...openDll(KERNEL32, KERNEL), ...openDll("ntdll.dll", NATIVE), lastError };
}

/** Text for the calls whose names end in W. */
export function wideString(text: string): Uint16Array {
  const units = new Uint16Array(text.length + 1);
  for (let index = 0; index < text.length; index++) units[index] = text.charCodeAt(index);
  return units;
}

/** The error for a call that failed with `code`. */
export function systemError(action: string, step: string, code: number): IOError {
  const name = Object.entries(WIN32)
    .find(([name, value]) => name.startsWith("ERROR_") && value === code)?.[0];
  return new IOError(`Cannot ${action}: ${step} failed with ${name ?? `Windows error ${code}`}`);
}
