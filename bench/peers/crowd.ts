import { AddressFamily } from "../../net/mod.ts";
import { Messages } from "../../sockets/adapters/native/messages.ts";
import { openSocket } from "../../sockets/adapters/native/native_handle.ts";
import { Flags, recvmmsg, sendmmsg, system } from "../../sockets/adapters/native/syscalls.ts";
import { type DatagramBatch, slotsOf } from "../../sockets/datagram_batch.ts";

/**
 * Many peers on one socket: each datagram leaves from the next address in 127.1.0.0/16. A socket for
 * each peer would cost the load two system calls a datagram, and it could keep no server busy.
 */
export class Crowd {
  readonly #fd = openSocket(AddressFamily.InterNetwork, false);
  readonly #messages = new Messages(64);
  #peer = 0;

  constructor(readonly peers: number) {}

  sendBatch(batch: DatagramBatch, count: number): number {
    const { addresses, bytes, datagramSize } = slotsOf("send", batch);
    const messages = this.#messages;
    messages.setData(0, count, bytes, 0, datagramSize, datagramSize);
    for (let slot = 0; slot < count; slot++) {
      const host = (this.#peer = (this.#peer + 1) % this.peers) + 1;
      messages.prepareSend(slot, slot, 1, addresses[slot]);
      const at = messages.addControl(
        slot,
        system.packet4.level,
        system.packet4.type,
        system.packet4.words * 4,
      );
      messages.controls[at + system.packet4.local] = 127 | 1 << 8 | host >> 8 << 16 | host << 24;
    }
    return sendmmsg(system.capabilities.batches!, this.#fd, messages.headers, count, 0);
  }

  tryReceiveBatch(batch: DatagramBatch): number {
    const { bytes, capacity, datagramSize, sizes } = slotsOf("receive", batch);
    const messages = this.#messages;
    messages.setData(0, capacity, bytes, 0, datagramSize, datagramSize);
    for (let slot = 0; slot < capacity; slot++) messages.prepareReceive(slot, false);
    const count = recvmmsg(
      system.capabilities.batches!,
      this.#fd,
      messages.headers,
      capacity,
      Flags.MSG_DONTWAIT,
    );
    for (let slot = 0; slot < count; slot++) sizes[slot] = messages.sizeOf(slot);
    return Math.max(count, 0);
  }
}
