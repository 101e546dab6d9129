// The files behind named primitives. All of it goes through libc, so FFI is the only permission.
import { IOError } from "../../../errors.ts";
import { cString, viewMemory } from "../../ffi.ts";
import type { LockFolder } from "../lock_system.ts";
import {
  AT_FDCWD,
  EEXIST,
  ENOENT,
  fileStatus,
  type Libc,
  MAP_SHARED,
  O_CLOEXEC,
  O_CREAT,
  O_DIRECTORY,
  O_EXCL,
  O_NOFOLLOW,
  O_RDWR,
  PROT_READ_WRITE,
  PTHREAD_MUTEX_BYTES,
  systemError,
} from "./lock_calls.ts";

export const HEADER_BYTES = 64;
/** A file holds the words of a local primitive, and then room for a pthread mutex. */
export const FILE_BYTES = HEADER_BYTES + PTHREAD_MUTEX_BYTES;

const OPEN_FILE = O_RDWR | O_NOFOLLOW | O_CLOEXEC;

export function unmap(libc: Libc, words: Int32Array): void {
  libc.munmap(words, BigInt(FILE_BYTES));
}

/**
 * This user's folder, open and checked. Files are reached through its descriptor, so swapping the
 * path afterwards changes nothing. No environment variable moves it: a service and a shell agree.
 */
export class Folder implements LockFolder {
  readonly #libc: Libc;
  readonly #action: string;
  readonly #descriptor: number;

  constructor(libc: Libc, action: string, path: string = `/dev/shm/keelson-${libc.geteuid()}`) {
    this.#libc = libc;
    this.#action = action;
    const text = cString(path);
    if (libc.mkdir(text, 0o700) !== 0) this.#allow(EEXIST, `creating ${path}`);
    this.#descriptor = libc.openat(AT_FDCWD, text, O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC, 0);
    if (this.#descriptor < 0) this.#allow(null, `opening the folder ${path}`);
    try {
      this.#checkPrivate(this.#descriptor, path);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  map(file: string): Int32Array | null {
    const descriptor = this.#libc.openat(this.#descriptor, cString(file), OPEN_FILE, 0);
    if (descriptor < 0) return this.#allow(ENOENT, "opening its file");
    try {
      const size = this.#checkPrivate(descriptor, "its file");
      return size < FILE_BYTES ? new Int32Array(0) : this.#mmap(descriptor);
    } finally {
      this.#libc.close(descriptor);
    }
  }

  create(file: string): Int32Array {
    const libc = this.#libc;
    const flags = OPEN_FILE | O_CREAT | O_EXCL;
    const descriptor = libc.openat(this.#descriptor, cString(file), flags, 0o600);
    if (descriptor < 0) this.#allow(null, "creating its file");
    try {
      if (libc.fchmod(descriptor, 0o600) !== 0) this.#allow(null, "fchmod"); // Whatever the umask.
      // With a mere ftruncate, a full file system would show as SIGBUS at the first write.
      const errno = libc.posix_fallocate(descriptor, 0n, BigInt(FILE_BYTES));
      if (errno !== 0) throw systemError(this.#action, "allocating its file", errno);
      return this.#mmap(descriptor);
    } finally {
      libc.close(descriptor);
    }
  }

  link(file: string, name: string): boolean {
    const folder = this.#descriptor;
    if (this.#libc.linkat(folder, cString(file), folder, cString(name), 0) === 0) return true;
    return this.#allow(EEXIST, "linking its file") ?? false;
  }

  unlink(file: string): boolean {
    if (this.#libc.unlinkat(this.#descriptor, cString(file), 0) === 0) return true;
    return this.#allow(ENOENT, "removing its file") ?? false;
  }

  close(): void {
    this.#libc.close(this.#descriptor);
  }

  #mmap(descriptor: number): Int32Array {
    const size = BigInt(FILE_BYTES);
    const address = this.#libc.mmap(null, size, PROT_READ_WRITE, MAP_SHARED, descriptor, 0n);
    if (address === -1n) this.#allow(null, "mapping its file");
    return new Int32Array(viewMemory(address, FILE_BYTES));
  }

  /** Throws unless only this user can use the file. Returns its size. */
  #checkPrivate(descriptor: number, what: string): number {
    const { uid, permissions, size } = fileStatus(this.#libc, descriptor, this.#action);
    if (uid === this.#libc.geteuid() && (permissions & 0o077) === 0) return size;
    throw new IOError(
      `Cannot ${this.#action}: ${what} must be private to this user, ` +
        `but has owner ${uid} and mode ${permissions.toString(8)}`,
    );
  }

  /** After a failed call: throws, unless the cause is the `expected` one. */
  #allow(expected: number | null, step: string): null {
    const errno = this.#libc.errno[0];
    if (errno === expected) return null;
    throw systemError(this.#action, step, errno);
  }
}
