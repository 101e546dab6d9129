// Everything that named primitives know about Linux and glibc, on x64 and arm64.
import process from "node:process";
import { IOError, NotSupportedError } from "../../../errors.ts";
import { type CFunctions, cString, openLibrary } from "../../ffi.ts";
import { arch } from "../platform.ts";
import { openLibc, openLibcErrno } from "./libc.ts";

const isArm = arch === "arm64";

export const O_RDWR = 0o2;
export const O_CREAT = 0o100;
export const O_EXCL = 0o200;
export const O_NOFOLLOW = isArm ? 0o100000 : 0o400000;
export const O_DIRECTORY = isArm ? 0o40000 : 0o200000;
export const O_CLOEXEC = 0o2000000;
export const AT_FDCWD = -100;
export const PROT_READ_WRITE = 3;
export const MAP_SHARED = 1;

export const ENOENT = 2;
export const EBUSY = 16;
export const EEXIST = 17;
export const ETIMEDOUT = 110;
export const EOWNERDEAD = 130;

/** `pthread_mutex_t` takes 40 bytes on x64 and 48 on arm64. It begins with its futex word. */
export const PTHREAD_MUTEX_BYTES = 64;
export const FUTEX_TID_MASK = 0x3fffffff;

const AT_EMPTY_PATH = 0x1000;
const STATX_BASIC_STATS = 0x7ff;
const CLOCK_MONOTONIC = 1;
const PTHREAD_PROCESS_SHARED = 1;
const PTHREAD_MUTEX_ROBUST = 1;
const SYS_FUTEX = isArm ? 98 : 202;
const FUTEX_WAIT = 0;
const FUTEX_WAKE = 1;

const LIBC = {
  geteuid: { parameters: [], result: "u32" },
  mkdir: { parameters: ["buffer", "u32"], result: "i32" },
  openat: { parameters: ["i32", "buffer", "i32", "u32"], result: "i32" },
  linkat: { parameters: ["i32", "buffer", "i32", "buffer", "i32"], result: "i32" },
  unlinkat: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  fchmod: { parameters: ["i32", "u32"], result: "i32" },
  posix_fallocate: { parameters: ["i32", "i64", "i64"], result: "i32" },
  statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  mmap: { parameters: ["buffer", "u64", "i32", "i32", "i32", "i64"], result: "i64" },
  munmap: { parameters: ["buffer", "u64"], result: "i32" },
  clock_gettime: { parameters: ["i32", "buffer"], result: "i32" },
  futex: { name: "syscall", parameters: ["i32", "buffer", "i32", "i32", "buffer"], result: "i32" },
} as const;

const PTHREAD = {
  pthread_mutexattr_init: { parameters: ["buffer"], result: "i32" },
  pthread_mutexattr_setpshared: { parameters: ["buffer", "i32"], result: "i32" },
  pthread_mutexattr_setrobust: { parameters: ["buffer", "i32"], result: "i32" },
  pthread_mutex_init: { parameters: ["buffer", "buffer"], result: "i32" },
  pthread_mutex_trylock: { parameters: ["buffer"], result: "i32" },
  pthread_mutex_clocklock: { parameters: ["buffer", "i32", "buffer"], result: "i32" },
  pthread_mutex_consistent: { parameters: ["buffer"], result: "i32" },
  pthread_mutex_unlock: { parameters: ["buffer"], result: "i32" },
} as const;

export type Libc = CFunctions<typeof LIBC & typeof PTHREAD> & { readonly errno: Int32Array };

/**
 * The longest that one call blocks. No runtime can stop a thread inside libc, and a process that is
 * killed between a release and its wake-up must not strand the sleepers.
 */
const SLICE = 50;

let loaded: Libc | undefined;
/** A little-endian `timespec`, whose high words stay 0. */
const time = new Int32Array(new ArrayBuffer(16));

/** The C functions. Throws `NotSupportedError` where they cannot be used. */
export function loadLibc(action: string): Libc {
  try {
    return loaded ??= {
      ...openLibc(LIBC),
      ...openLibrary("libpthread.so.0", PTHREAD),
      errno: openLibcErrno(),
    };
  } catch (cause) {
    throw new NotSupportedError(`Cannot ${action}: it needs glibc 2.30 or later`, { cause });
  }
}

/** The error for a C call that failed with `errno`. */
export function systemError(action: string, step: string, errno: number): IOError {
  const name = process.getBuiltinModule("node:util").getSystemErrorName(-errno || -1);
  return new IOError(`Cannot ${action}: ${step} failed with ${name}`);
}

export interface FileStatus {
  readonly uid: number;
  readonly permissions: number;
  readonly size: number;
}

export function fileStatus(libc: Libc, descriptor: number, action: string): FileStatus {
  // Unlike `struct stat`, `struct statx` is the same on every architecture.
  const status = new Uint32Array(new ArrayBuffer(256));
  if (libc.statx(descriptor, cString(""), AT_EMPTY_PATH, STATX_BASIC_STATS, status) !== 0) {
    throw systemError(action, "statx", libc.errno[0]);
  }
  return { uid: status[5], permissions: status[7] & 0o777, size: status[10] };
}

/** Sets up a mutex that processes share, and that the kernel marks when its owner dies. */
export function initializeMutex(libc: Libc, mutex: Int32Array): number {
  const attributes = new Int32Array(new ArrayBuffer(16));
  return libc.pthread_mutexattr_init(attributes) ||
    libc.pthread_mutexattr_setpshared(attributes, PTHREAD_PROCESS_SHARED) ||
    libc.pthread_mutexattr_setrobust(attributes, PTHREAD_MUTEX_ROBUST) ||
    libc.pthread_mutex_init(mutex, attributes);
}

/** Locks a mutex, or gives up after `milliseconds` or sooner. Returns 0 or an error number. */
export function lockWithin(libc: Libc, mutex: Int32Array, milliseconds: number): number {
  libc.clock_gettime(CLOCK_MONOTONIC, time);
  time[2] += Math.min(milliseconds, SLICE) * 1e6;
  if (time[2] >= 1e9) {
    time[0]++;
    time[2] -= 1e9;
  }
  return libc.pthread_mutex_clocklock(mutex, CLOCK_MONOTONIC, time);
}

/** `Atomics.wait` across processes, on the first element of `word`. Can return early. */
export function futexWait(libc: Libc, word: Int32Array, value: number, milliseconds: number): void {
  time[0] = 0;
  time[2] = Math.min(milliseconds, SLICE) * 1e6;
  libc.futex(SYS_FUTEX, word, FUTEX_WAIT, value, time);
}

/** Wakes everyone in {@link futexWait} on `word`, and returns how many they were. */
export function futexWake(libc: Libc, word: Int32Array): number {
  return libc.futex(SYS_FUTEX, word, FUTEX_WAKE, 2 ** 31 - 1, null);
}
