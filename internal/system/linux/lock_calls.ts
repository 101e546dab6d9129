// What the shared POSIX code for named locks needs to know about Linux, on x64 and arm64.
import { cString, openLibrary } from "../../ffi.ts";
import { arch } from "../platform.ts";
import {
  addressOfClose,
  bindLibc,
  type FileStatus,
  type Libc,
  LOADER_CALLS,
  type LockConstants,
} from "../posix/lock_calls.ts";
import { isMusl, LIBC, openLibc, openLibcErrno } from "./libc.ts";

const isArm = arch === "arm64";

const constants: LockConstants = {
  O_CREAT: 0o100,
  O_EXCL: 0o200,
  O_NOFOLLOW: isArm ? 0o100000 : 0o400000,
  O_DIRECTORY: isArm ? 0o40000 : 0o200000,
  O_CLOEXEC: 0o2000000,
  AT_FDCWD: -100,
  EWOULDBLOCK: 11,
};

/** The numbers of the system calls for which one C library or both have no function. */
export const SYS: Readonly<
  Record<"futex" | "getRobustList" | "gettid" | "statx" | "tgkill", number>
> = isArm
  ? { futex: 98, getRobustList: 100, gettid: 178, statx: 291, tgkill: 131 }
  : { futex: 202, getRobustList: 274, gettid: 186, statx: 332, tgkill: 234 };

const AT_SYMLINK_NOFOLLOW = 0x100;
const AT_EMPTY_PATH = 0x1000;
const STATX_BASIC_STATS = 0x7ff;

function bindStatus(): (file: number | string) => FileStatus | null {
  const { statx } = openLibc({
    statx: {
      name: "syscall",
      parameters: ["i32", "i32", "buffer", "i32", "u32", "buffer"],
      result: "i32",
    },
  });
  return (file) => {
    const [base, path] = typeof file === "number" ? [file, ""] : [constants.AT_FDCWD, file];
    const flags = AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW;
    // Unlike `struct stat`, `struct statx` is the same on every architecture.
    const words = new Uint32Array(new ArrayBuffer(256));
    if (statx(SYS.statx, base, cString(path), flags, STATX_BASIC_STATS, words) !== 0) return null;
    return { uid: words[5], mode: words[7] & 0xffff, size: words[10] };
  };
}

// A `pthread_key_t` would serve both, but each thread would use one up, and musl has 128.
function closeAtThreadExit(descriptor: number): void {
  const close = addressOfClose(openLibrary("libdl.so.2", LOADER_CALLS));
  const parameters = ["u64", "u64", "u64"] as const;
  if (isMusl()) {
    const { malloc, push } = openLibc({
      malloc: { parameters: ["u64"], result: "u64" },
      push: { name: "_pthread_cleanup_push", parameters, result: "void" },
    });
    push(malloc(24n), close, BigInt(descriptor)); // Three pointers, which outlive the engine.
  } else {
    const { register } = openLibc({
      register: { name: "__cxa_thread_atexit_impl", parameters, result: "i32" },
    });
    register(close, BigInt(descriptor), close); // The last is any address in the function's library.
  }
}

export function loadLibc(): Libc {
  const errno = openLibcErrno();
  const status = bindStatus();
  return bindLibc({ constants, library: LIBC, errno, openLibc, status, closeAtThreadExit });
}
