import { checkBuffer, copyBytes, lengthOf, NO_BYTES } from "../adapters/bytes.ts";

/** Several buffers that act as one. Their bytes pass through a staging buffer, on every adapter. */
export class BufferList {
  readonly buffers: readonly Uint8Array[];
  /** The total size, as of the last `room` or `gather`. */
  size = 0;
  #staging = NO_BYTES;

  constructor(buffers: readonly Uint8Array[]) {
    this.buffers = Object.freeze([...buffers]);
    this.#measure();
  }

  #measure(): void {
    this.size = 0;
    for (let index = 0; index < this.buffers.length; index++) {
      this.size += checkBuffer("use a bufferList", this.buffers[index]);
    }
  }

  /** Staging for a receive. */
  room(): Uint8Array {
    this.#measure();
    if (this.#staging.length < this.size) this.#staging = new Uint8Array(this.size);
    return this.#staging;
  }

  /** Staging that holds all the bytes, for a send. */
  gather(): Uint8Array {
    const staging = this.room();
    for (let index = 0, at = 0; index < this.buffers.length; index++) {
      staging.set(this.buffers[index], at);
      at += lengthOf(this.buffers[index]);
    }
    return staging;
  }

  /** Spreads `count` received bytes over the buffers. */
  scatter(count: number): void {
    for (let index = 0, at = 0; index < this.buffers.length && at < count; index++) {
      const size = Math.min(lengthOf(this.buffers[index]), count - at);
      copyBytes(this.#staging, at, this.buffers[index], 0, size);
      at += size;
    }
  }
}
