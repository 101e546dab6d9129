import { copyBytes, SMALL_COPY } from "../bytes.ts";
import { Prefixes } from "../prefixes.ts";

/** After this many sends from other buffers, the one in use becomes the usual one. */
const MISSES = 1024;

/** The runtimes send whole views only. This gives one for a range, without making one each time. */
export class ExactViews {
  #usual: Prefixes | null = null;
  #staging: Prefixes | null = null;
  #misses = 0;

  /** The view holds until the next call. */
  of(buffer: Uint8Array, offset: number, size: number): Uint8Array {
    if (size === buffer.length) return buffer;
    if (size > SMALL_COPY) return buffer.subarray(offset, offset + size);
    if (offset === 0) {
      if (this.#usual?.bytes !== buffer && this.#misses++ % MISSES === 0) {
        this.#usual = new Prefixes(buffer);
      }
      if (this.#usual!.bytes === buffer) return this.#usual!.of(size);
    }
    this.#staging ??= new Prefixes(new Uint8Array(SMALL_COPY));
    copyBytes(buffer, offset, this.#staging.bytes, 0, size);
    return this.#staging.of(size);
  }
}
