import { SMALL_COPY } from "./bytes.ts";

/** Views of the first bytes of one buffer, each made once. */
export class Prefixes {
  readonly #views = new Map<number, Uint8Array>();

  constructor(readonly bytes: Uint8Array) {}

  /** Sizes above {@link SMALL_COPY} are not kept, which bounds the memory. */
  of(size: number): Uint8Array {
    let view = this.#views.get(size);
    if (view === undefined) {
      view = this.bytes.subarray(0, size);
      if (size <= SMALL_COPY) this.#views.set(size, view);
    }
    return view;
  }

  /**
   * Copies a range of `bytes` out, as blocks and with no new view. A small range passes through the
   * first {@link SMALL_COPY} bytes, which the owner must leave free for that.
   */
  copyOut(start: number, size: number, target: Uint8Array, offset: number): void {
    if (size > SMALL_COPY) return target.set(this.bytes.subarray(start, start + size), offset);
    this.bytes.copyWithin(0, start, start + size);
    target.set(this.of(size), offset);
  }
}
