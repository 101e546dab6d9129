// The files behind named primitives. Windows' own named objects would vanish with their last handle,
// taking a semaphore's count and the news of an abandonment with them.
import { sleep } from "../../clock.ts";
import { viewMemory } from "../../ffi.ts";
import { FILE_BYTES, type LockFolder, type Presence } from "../lock_system.ts";
import { INVALID_HANDLE, type Kernel, systemError, wideString, WIN32 } from "./lock_calls.ts";
import { threadPresence } from "./presence.ts";

const { ERROR_ALREADY_EXISTS, ERROR_FILE_EXISTS, ERROR_FILE_NOT_FOUND } = WIN32;
const READ_WRITE = WIN32.GENERIC_READ + WIN32.GENERIC_WRITE;
const SHARE_ALL = WIN32.FILE_SHARE_READ | WIN32.FILE_SHARE_WRITE | WIN32.FILE_SHARE_DELETE;

/** How often a call is tried while a virus scanner, or a rival's removal, has the file. */
const ATTEMPTS = 30;

/** A folder in the user's profile, whose access list keeps other users out. */
export class Folder implements LockFolder {
  readonly #kernel: Kernel;
  readonly #action: string;
  readonly #path: string;

  constructor(kernel: Kernel, action: string, path: string) {
    this.#kernel = kernel;
    this.#action = action;
    this.#path = path;
    const text = wideString(path);
    this.#try(
      `creating ${path}`,
      [ERROR_ALREADY_EXISTS],
      () => kernel.CreateDirectoryW(text, null),
    );
  }

  map(file: string): Int32Array | null {
    return this.#mapFile(file, WIN32.OPEN_EXISTING, [ERROR_FILE_NOT_FOUND]);
  }

  create(file: string): Int32Array {
    return this.#mapFile(file, WIN32.CREATE_NEW, [])!;
  }

  link(file: string, name: string): boolean {
    return this.#rename(file, name, "naming its file", [ERROR_ALREADY_EXISTS, ERROR_FILE_EXISTS]);
  }

  unlink(file: string): boolean {
    // A file that is mapped can be renamed, but keeps its name after a deletion until it is unmapped.
    const removed = `removed-${crypto.randomUUID()}`;
    if (!this.#rename(file, removed, "removing its file", [ERROR_FILE_NOT_FOUND])) return false;
    const { DELETE, FILE_FLAG_DELETE_ON_CLOSE, OPEN_EXISTING } = WIN32;
    const handle = this.#open(
      this.#pathOf(removed),
      DELETE,
      OPEN_EXISTING,
      FILE_FLAG_DELETE_ON_CLOSE,
    );
    if (handle !== INVALID_HANDLE) this.#kernel.CloseHandle(handle);
    return true;
  }

  presence(): Presence {
    return threadPresence(this.#kernel, this.#action);
  }

  close(): void {}

  #pathOf(file: string): Uint16Array {
    return wideString(`${this.#path}\\${file}`);
  }

  #open(path: Uint16Array, access: number, disposition: number, flags: number): bigint {
    return this.#kernel.CreateFileW(path, access, SHARE_ALL, null, disposition, flags, null);
  }

  #rename(file: string, name: string, step: string, expected: number[]): boolean {
    const [from, to] = [this.#pathOf(file), this.#pathOf(name)];
    return this.#try(step, expected, () => this.#kernel.MoveFileExW(from, to, 0));
  }

  #mapFile(file: string, disposition: number, expected: number[]): Int32Array | null {
    const kernel = this.#kernel;
    const path = this.#pathOf(file);
    let handle = INVALID_HANDLE;
    let section = 0n;
    let address = 0n;
    const open = (): boolean =>
      (handle = this.#open(path, READ_WRITE, disposition, 0)) !== INVALID_HANDLE;
    if (!this.#try("opening its file", expected, open)) return null;
    try {
      const isShort = kernel.GetFileSize(handle, null) < FILE_BYTES;
      if (isShort && disposition === WIN32.OPEN_EXISTING) return new Int32Array(0);
      // This fills a new file with zeros.
      this.#try(
        "allocating its file",
        [],
        () =>
          section = kernel.CreateFileMappingW(
            handle,
            null,
            WIN32.PAGE_READWRITE,
            0,
            FILE_BYTES,
            null,
          ),
      );
      this.#try(
        "mapping its file",
        [],
        () =>
          address = kernel.MapViewOfFile(
            section,
            WIN32.SECTION_MAP_WRITE,
            0,
            0,
            BigInt(FILE_BYTES),
          ),
      );
      return new Int32Array(viewMemory(address, FILE_BYTES));
    } finally {
      if (section !== 0n) kernel.CloseHandle(section);
      kernel.CloseHandle(handle);
    }
  }

  /** Whether `call` gave something other than 0 or false. Throws unless its error is `expected`. */
  #try(step: string, expected: number[], call: () => unknown): boolean {
    for (let attempt = 1;; attempt++) {
      if (call()) return true;
      const code = this.#kernel.lastError[0];
      if (expected.includes(code)) return false;
      const mayPass = code === WIN32.ERROR_SHARING_VIOLATION || code === WIN32.ERROR_ACCESS_DENIED;
      if (!mayPass || attempt === ATTEMPTS) throw systemError(this.#action, step, code);
      sleep(attempt);
    }
  }
}
