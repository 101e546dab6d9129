import { addressOf } from "../../../internal/libc.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import { UNIX_SIZE, writeFamily } from "../../../net/sockaddr.ts";
import type { SocketAddress } from "../../../net/socket_address.ts";
import { storeAddress } from "../../addresses.ts";
import { pin } from "../../bytes.ts";
import { CMSG, IOV, MSG } from "./linux.ts";

/** Room for any sockaddr. */
export const NAME_BYTES = 128;
/** Room for the packet information of both families, and a segment size. */
export const CONTROL_WORDS = 24;

// Asking for an address allocates on Deno, so each view is asked once.
const bases = new WeakMap<Uint8Array, number>();

/** The address of a view's first byte. It holds for as long as the view has a length. */
export function baseOf(view: Uint8Array): number {
  let base = bases.get(view);
  if (base === undefined) {
    pin(view);
    bases.set(view, base = addressOf(view));
  }
  return base;
}

function setPointer(words: Int32Array, at: number, address: number): void {
  words[at] = address; // Keeps the low 32 bits.
  words[at + 1] = address / 2 ** 32;
}

/** Writes a name that the kernel gave into `address`. */
export function storeName(
  address: SocketAddress,
  names: Uint8Array,
  start: number,
  size: number,
): void {
  if (size > 0) return storeAddress(address, names, start, Math.min(size, UNIX_SIZE));
  // The kernel gives no name at all for a Unix sender that is not bound.
  writeFamily(address.buffer, AddressFamily.Unix, 2);
  address.size = 2;
}

/**
 * An array of message headers, with a name, a control block and one `iovec` for each. This is how
 * a pointer into the middle of a buffer reaches libc with no view and no bigint.
 */
export class Messages {
  readonly headers: Int32Array;
  readonly names: Uint8Array;
  readonly controls: Int32Array;
  readonly #iovs: Int32Array;
  readonly #namesBase: number;
  readonly #controlsBase: number;
  readonly #iovsBase: number;

  constructor(capacity: number) {
    this.headers = new Int32Array(new ArrayBuffer(capacity * MSG.words * 4));
    this.names = new Uint8Array(new ArrayBuffer(capacity * NAME_BYTES));
    this.controls = new Int32Array(new ArrayBuffer(capacity * CONTROL_WORDS * 4));
    this.#iovs = new Int32Array(new ArrayBuffer(capacity * IOV.words * 4));
    this.#namesBase = addressOf(this.names);
    this.#controlsBase = addressOf(this.controls);
    this.#iovsBase = addressOf(this.#iovs);
    for (let index = 0; index < capacity; index++) {
      const control = this.#controlsBase + index * CONTROL_WORDS * 4;
      setPointer(this.headers, index * MSG.words + MSG.control, control);
    }
  }

  /** Points `count` iovecs from `iov` on at ranges of `view`: `size` bytes every `step` bytes. */
  setData(
    iov: number,
    count: number,
    view: Uint8Array,
    offset: number,
    step: number,
    size: number,
  ): void {
    const start = size === 0 ? 0 : baseOf(view) + offset;
    for (let index = 0; index < count; index++) {
      const at = (iov + index) * IOV.words;
      setPointer(this.#iovs, at + IOV.base, start + index * step);
      this.#iovs[at + IOV.size] = size;
    }
  }

  setDataSize(iov: number, size: number): void {
    this.#iovs[iov * IOV.words + IOV.size] = size;
  }

  /** Makes message `index` ready to receive a sender, and if asked control data, into iovec `index`. */
  prepareReceive(index: number, wantsControl: boolean): void {
    this.#prepare(index, index, 1, NAME_BYTES);
    if (wantsControl) this.headers[index * MSG.words + MSG.controlSize] = CONTROL_WORDS * 4;
  }

  /** Makes message `index` ready to send `count` iovecs to `to`, or to the connected peer. */
  prepareSend(index: number, iov: number, count: number, to: SocketAddress | null): void {
    const size = to === null ? 0 : Math.min(to.size, UNIX_SIZE);
    this.#prepare(index, iov, count, size);
    if (to === null) return;
    const { names } = this;
    const bytes = to.buffer;
    for (let at = 0; at < size; at++) names[index * NAME_BYTES + at] = bytes[at];
  }

  #prepare(index: number, iov: number, count: number, nameSize: number): void {
    const { headers } = this;
    const at = index * MSG.words;
    setPointer(headers, at + MSG.name, nameSize === 0 ? 0 : this.#namesBase + index * NAME_BYTES);
    headers[at + MSG.nameSize] = nameSize;
    setPointer(headers, at + MSG.iov, this.#iovsBase + iov * IOV.words * 4);
    headers[at + MSG.iovCount] = count;
    headers[at + MSG.controlSize] = 0;
  }

  /** Gives message `index` one control message, and returns where in `controls` its data goes. */
  addControl(index: number, level: number, type: number, bytes: number): number {
    const at = index * CONTROL_WORDS;
    this.controls[at + CMSG.size] = CMSG.words * 4 + bytes;
    this.controls[at + CMSG.size + 1] = 0;
    this.controls[at + CMSG.level] = level;
    this.controls[at + CMSG.type] = type;
    this.headers[index * MSG.words + MSG.controlSize] = CMSG.words * 4 + (bytes + 7 & ~7);
    return at + CMSG.words;
  }

  /** Where in `controls` the data of a received control message starts; -1 if there is none. */
  findControl(index: number, level: number, type: number): number {
    const { controls } = this;
    let at = index * CONTROL_WORDS;
    const end = at + (this.headers[index * MSG.words + MSG.controlSize] >> 2);
    while (at + CMSG.words < end) {
      if (controls[at + CMSG.level] === level && controls[at + CMSG.type] === type) {
        return at + CMSG.words;
      }
      at += (controls[at + CMSG.size] + 7 & ~7) >> 2;
    }
    return -1;
  }

  /** The size that `recvmmsg` reported for message `index`. */
  sizeOf(index: number): number {
    return this.headers[index * MSG.words + MSG.size];
  }

  storeSender(index: number, address: SocketAddress): void {
    const size = this.headers[index * MSG.words + MSG.nameSize];
    storeName(address, this.names, index * NAME_BYTES, size);
  }
}

let shared: Messages | undefined;

/** This thread's scratch messages, enough for the largest batch. Valid until the next socket call. */
export function sharedMessages(): Messages {
  return shared ??= new Messages(1024);
}
