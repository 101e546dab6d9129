// One receive or one send. Both give the result of the call: a size, or minus `errno`.
import type { Request } from "../request.ts";
import { NAME_BYTES, sharedMessages, storeName } from "./messages.ts";
import { readPacketInformation, writePacketInformation } from "./packet_information.ts";
import { Flags, recvfrom, recvmsg, sendmsg, sendto } from "./syscalls.ts";

/** The `SocketFlags` that every system numbers alike. */
const MSG_SHARED_FLAGS = 7;
/** The most bytes that one call moves. */
const MAX_TRANSFER = 0x7ffff000;

const name = new Uint8Array(new ArrayBuffer(NAME_BYTES));
const nameSize = new Int32Array(new ArrayBuffer(4));

export function receive(fd: number, request: Request, moreFlags: number): number {
  const flags = request.flags & MSG_SHARED_FLAGS | moreFlags;
  const size = Math.min(request.size, MAX_TRANSFER);
  if (request.offset !== 0 || request.wantsPacket) return receiveMessage(fd, request, size, flags);
  const buffer = size === 0 ? null : request.buffer; // Bun refuses an empty view.
  if (request.sender === null) return recvfrom(fd, buffer, size, flags, null, null);
  nameSize[0] = NAME_BYTES;
  const result = recvfrom(fd, buffer, size, flags, name, nameSize);
  if (result >= 0) storeName(request.sender, name, 0, nameSize[0]);
  return result;
}

function receiveMessage(fd: number, request: Request, size: number, flags: number): number {
  const messages = sharedMessages();
  messages.setData(0, 1, request.buffer, request.offset, 0, size);
  messages.prepareReceive(0, request.wantsPacket);
  const result = recvmsg(fd, messages.headers, flags);
  if (result < 0) return result;
  if (request.wantsPacket) request.packet = readPacketInformation(messages, 0);
  if (request.sender !== null) messages.storeSender(0, request.sender);
  return result;
}

/** Sends `count` bytes, from byte `request.done` on. */
export function send(fd: number, request: Request, count: number, moreFlags: number): number {
  const flags = request.flags & MSG_SHARED_FLAGS | Flags.MSG_NOSIGNAL | moreFlags;
  const size = Math.min(count, MAX_TRANSFER);
  const offset = request.offset + request.done;
  const to = request.destination;
  if (offset === 0 && request.packet === null) {
    const buffer = size === 0 ? null : request.buffer;
    return to === null
      ? sendto(fd, buffer, size, flags, null, 0)
      : sendto(fd, buffer, size, flags, to.buffer, to.size);
  }
  const messages = sharedMessages();
  messages.prepareSend(0, 0, 1, to);
  if (request.packet !== null) writePacketInformation(messages, 0, request.packet);
  messages.setData(0, 1, request.buffer, offset, 0, size);
  return sendmsg(fd, messages.headers, flags);
}
