// Sends many datagrams in few calls: `sendmmsg`, and where neighbours allow it one segmented
// message (GSO), which crosses the network stack once and is cut up as late as possible.
import { SocketErrorCode } from "../../../errors.ts";
import type { BatchSlots } from "../batch_slots.ts";
import { errorCodeOf } from "../failure.ts";
import type { Request } from "../request.ts";
import { type Messages, sharedMessages } from "./messages.ts";
import { readOption } from "./options.ts";
import { Errno, Flags, nameOf, sendmmsg, sendmsg, system } from "./syscalls.ts";
import { send } from "./transfer.ts";

/** Whether an error may mean only that this message cannot be segmented. */
function isRefusal(result: number): boolean {
  return result === -Errno.EINVAL || result === -Errno.EIO || result === -Errno.EMSGSIZE;
}

function mostSegments(size: number): number {
  const offload = system.capabilities.offload!;
  return Math.min(offload.mostSegments, Math.floor(offload.mostBytes / size));
}

function setSegmentSize(messages: Messages, index: number, size: number): void {
  const { level, send } = system.capabilities.offload!;
  messages.controls[messages.addControl(index, level, send, 2)] = size;
}

/** The sending of one socket. Its methods give a count, or minus `errno`. */
export class BatchSender {
  readonly #fd: number;
  /** The largest segment that has not been refused. */
  #largest: number;

  constructor(fd: number) {
    this.#fd = fd;
    const offload = system.capabilities.offload!;
    // A kernel without GSO would ignore the control message and send one large datagram.
    this.#largest = readOption(fd, offload.level, offload.send, new Int32Array(1)) < 0 ? 0 : 0xffff;
  }

  /** Segments of `size` were refused with `result`, and the same data went singly. */
  #learn(result: number, size: number): void {
    // EIO is a device that cannot checksum. The others are a segment above the route's MTU.
    this.#largest = result === -Errno.EIO ? 0 : size - 1;
  }

  sendSegments(request: Request, flags: number): number {
    const { segmentSize } = request;
    const left = request.size - request.done;
    const count = mostSegments(segmentSize);
    let refusal = 0;
    if (left > segmentSize && count > 1 && segmentSize <= this.#largest) {
      const messages = sharedMessages();
      const size = Math.min(left, count * segmentSize);
      messages.prepareSend(0, 0, 1, request.destination);
      messages.setData(0, 1, request.buffer, request.offset + request.done, 0, size);
      setSegmentSize(messages, 0, segmentSize);
      const result = sendmsg(this.#fd, messages.headers, flags | Flags.MSG_NOSIGNAL);
      if (!isRefusal(result)) return result;
      refusal = result;
    }
    const result = send(this.#fd, request, Math.min(left, segmentSize), flags);
    if (refusal !== 0 && result >= 0) this.#learn(refusal, segmentSize);
    return result;
  }

  /** Gives 0 when every slot has its outcome, and otherwise `-EAGAIN`. */
  sendBatch(request: Request, isConnected: boolean, flags: number): number {
    const batch = request.batch!;
    const messages = sharedMessages();
    let refusal = 0;
    while (request.done < request.size) {
      const first = request.done;
      // After a refusal the first datagram goes alone, which shows whose fault it was.
      const count = this.#fill(messages, request, refusal ? first + 1 : request.size, isConnected);
      const sent = sendmmsg(
        system.capabilities.batches!,
        this.#fd,
        messages.headers,
        count,
        flags | Flags.MSG_NOSIGNAL,
      );
      if (sent === -Errno.EAGAIN) return sent;
      if (isRefusal(sent) && messages.partsOf(0) > 1) {
        refusal = sent;
        continue;
      }
      if (sent < 0) batch.errors[request.done++] = errorCodeOf(nameOf(sent));
      else if (refusal !== 0) this.#learn(refusal, batch.sizeAt(first));
      for (let index = 0; index < sent; index++) {
        const end = request.done + messages.partsOf(index);
        while (request.done < end) batch.errors[request.done++] = SocketErrorCode.Success;
      }
      refusal = 0;
    }
    return 0;
  }

  /** Prepares the slots from `request.done` up to `end`, and gives the number of messages. */
  #fill(messages: Messages, request: Request, end: number, isConnected: boolean): number {
    const batch = request.batch!;
    const { datagramSize } = batch;
    const first = request.done;
    let count = 0;
    for (let slot = first; slot < end; count++) {
      const length = this.#runAt(batch, slot, end, isConnected);
      messages.prepareSend(count, slot, length, isConnected ? null : batch.addresses[slot]);
      if (length > 1) setSegmentSize(messages, count, batch.sizeAt(slot));
      slot += length;
    }
    messages.setData(first, end - first, batch.bytes, first * datagramSize, datagramSize, 1);
    for (let slot = first; slot < end; slot++) messages.setDataSize(slot, batch.sizeAt(slot));
    return count;
  }

  /** How many slots from `first` on share a peer and a size. The last may be shorter. */
  #runAt(batch: BatchSlots, first: number, end: number, isConnected: boolean): number {
    const size = batch.sizeAt(first);
    if (size === 0 || size > this.#largest) return 1;
    const most = Math.min(end - first, mostSegments(size));
    let length = 1;
    while (length < most) {
      const next = batch.sizeAt(first + length);
      if (next === 0 || next > size) break;
      if (!isConnected && !batch.addresses[first + length].equals(batch.addresses[first])) break;
      length++;
      if (next < size) break;
    }
    return length;
  }
}
