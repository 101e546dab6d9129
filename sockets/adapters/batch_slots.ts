import type { SocketAddress } from "../../net/end_points.ts";
import { blankAddress } from "./addresses.ts";

/** The words that say at which local address a datagram arrived. Only the adapter reads them. */
export const PACKET_WORDS = 6;

/** The storage behind a `DatagramBatch`, which adapters read and write directly. */
export class BatchSlots {
  /** All the buffers, end to end. */
  readonly bytes: Uint8Array;
  readonly buffers: Uint8Array[];
  readonly addresses: SocketAddress[];
  /** A size above `datagramSize` is that of a truncated datagram. */
  readonly sizes: Int32Array;
  /** The `SocketErrorCode` of each slot's last send. */
  readonly errors: Int32Array;
  /** If kept: where each datagram arrived, and so where it is sent from. Zeros leave that to routing. */
  packets: Int32Array | null = null;
  readonly #data: Uint8Array[];

  constructor(readonly capacity: number, readonly datagramSize: number) {
    const memory = new ArrayBuffer(capacity * datagramSize);
    this.bytes = new Uint8Array(memory);
    this.buffers = Array.from(
      { length: capacity },
      (_, index) => new Uint8Array(memory, index * datagramSize, datagramSize),
    );
    this.#data = [...this.buffers];
    this.addresses = Array.from({ length: capacity }, blankAddress);
    this.sizes = new Int32Array(capacity);
    this.errors = new Int32Array(capacity);
  }

  keepPackets(): void {
    this.packets ??= new Int32Array(this.capacity * PACKET_WORDS);
  }

  /** Makes slot `to` leave from where slot `slot` of `from` arrived. Both must keep packets. */
  copyPacket(from: BatchSlots, slot: number, to: number): void {
    for (let word = 0; word < PACKET_WORDS; word++) {
      this.packets![to * PACKET_WORDS + word] = from.packets![slot * PACKET_WORDS + word];
    }
  }

  sizeAt(index: number): number {
    return Math.min(this.sizes[index], this.datagramSize);
  }

  /** A view of just the slot's datagram. It is kept while the size stays the same. */
  dataAt(index: number): Uint8Array {
    const size = this.sizeAt(index);
    if (this.#data[index].length !== size) {
      this.#data[index] = this.buffers[index].subarray(0, size);
    }
    return this.#data[index];
  }
}
