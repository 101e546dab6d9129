import { AddressFamily } from "../../../net/address_family.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { SelectMode } from "../../select_mode.ts";
import { SocketShutdown } from "../../socket_shutdown.ts";
import { BACK_OFF } from "../failure.ts";
import { type Direction, type Interface, READ } from "../handle.ts";
import type { Lane } from "../lane.ts";
import { Patience, type Request } from "../request.ts";
import * as linux from "./linux.ts";
import { sharedMessages } from "./messages.ts";
import { NativeHandle, openSocket } from "./native_handle.ts";
import { NativeLane } from "./native_lane.ts";
import { readOption, setMembership, setMulticastInterface, writeOption } from "./options.ts";
import { Segmenter } from "./segmenter.ts";
import { Splitter } from "./splitter.ts";
import { check, failure, rare, recvmmsg } from "./syscalls.ts";
import { receive, send } from "./transfer.ts";

// The descriptor itself blocks, so that a blocking receive is one system call, as it is in C.
function waitFlag(request: Request): number {
  return request.patience === Patience.Forever ? 0 : linux.MSG_DONTWAIT;
}

export class NativeDatagram extends NativeHandle {
  readonly #lane: NativeLane | null;
  #segmenter: Segmenter | null = null;
  #splitter: Splitter | null = null;
  #isConnected = false;
  /** Linux would then give endless empty datagrams to a call that blocks, and none to the others. */
  #isReceiveShut = false;
  // Kept here because Linux does not give back an IPv4 interface that was set by index.
  #ipv4Interface: Interface = IPAddress.Any;
  #ipv6Interface: Interface = 0;

  constructor(family: AddressFamily) {
    super(family, openSocket(family, linux.SOCK_DGRAM));
    this.#lane = family === AddressFamily.Unix
      ? null
      : new NativeLane(this.fd, family, () => this.unwatch());
  }

  override lane(direction: Direction): Lane | null {
    const isSpecial = this.#splitter !== null || this.#isReceiveShut;
    return direction === READ && isSpecial ? null : this.#lane;
  }

  override watch(direction: Direction): void {
    this.#lane?.noteWait();
    super.watch(direction);
  }

  connect(request: Request): number {
    const result = rare.connect(this.fd, request.destination!.buffer, request.destination!.size);
    if (result < 0) return failure(request, result);
    this.#isConnected = true;
    return 0;
  }

  override shutdown(how: SocketShutdown): void {
    super.shutdown(how);
    if (how !== SocketShutdown.Send) this.#isReceiveShut = true;
  }

  receive(request: Request): number {
    if (this.#isReceiveShut) return request.fail("ESHUTDOWN");
    const result = this.#splitter === null
      ? this.#takeLeftover(request) ||
        receive(this.fd, request, waitFlag(request) | linux.MSG_TRUNC)
      : this.#splitter.receive(request, waitFlag(request));
    return result >= 0 ? result : failure(request, result);
  }

  #takeLeftover({ sender }: Request): number {
    const leftover = this.#lane?.takeLeftover() ?? 0;
    if (leftover > 0 && sender !== null) sender.size = this.#lane!.nameSize;
    return leftover;
  }

  override receiveBatch(request: Request): number {
    if (this.#isReceiveShut) return request.fail("ESHUTDOWN");
    const batch = request.batch!;
    if (this.#splitter !== null) {
      const result = this.#splitter.receiveBatch(batch, waitFlag(request));
      return result >= 0 ? result : failure(request, result);
    }
    const { capacity, datagramSize } = batch;
    const messages = sharedMessages();
    messages.setData(0, capacity, batch.bytes, 0, datagramSize, datagramSize);
    for (let slot = 0; slot < capacity; slot++) messages.prepareReceive(slot, false);
    const flags = waitFlag(request) | linux.MSG_WAITFORONE | linux.MSG_TRUNC;
    const count = recvmmsg(this.fd, messages.headers, capacity, flags);
    if (count < 0) return failure(request, count);
    for (let slot = 0; slot < count; slot++) {
      batch.sizes[slot] = messages.sizeOf(slot);
      messages.storeSender(slot, batch.addresses[slot]);
    }
    return count;
  }

  send(request: Request): number {
    const result = this.#takeLeftover(request) ||
      send(this.fd, request, request.size, waitFlag(request));
    return this.#sent(request, result);
  }

  override sendBatch(request: Request): number {
    this.#segmenter ??= new Segmenter(this.fd);
    const result = this.#segmenter.sendBatch(request, this.#isConnected, waitFlag(request));
    return this.#sent(request, result);
  }

  override sendSegments(request: Request): number {
    this.#segmenter ??= new Segmenter(this.fd);
    return this.#sent(request, this.#segmenter.sendSegments(request, waitFlag(request)));
  }

  #sent(request: Request, result: number): number {
    if (result >= 0) return result;
    // A Unix send waits for room at the receiver, and poll cannot tell which receiver is meant.
    if (result === -linux.Errno.EAGAIN && this.family === AddressFamily.Unix) return BACK_OFF;
    return failure(request, result);
  }

  override enableReceiveOffload(): boolean {
    if (writeOption(this.fd, linux.SOL_UDP, linux.UDP_GRO, Int32Array.of(1)) < 0) return false;
    this.#splitter ??= new Splitter(this.fd);
    return true;
  }

  override available(): number {
    const size = super.available();
    const splitter = this.#splitter;
    return splitter === null || (size === 0 && splitter.isEmpty) ? size : splitter.available();
  }

  override poll(mode: SelectMode, milliseconds: number): boolean {
    if (mode === SelectMode.SelectRead && this.#splitter?.isEmpty === false) return true;
    return super.poll(mode, milliseconds);
  }

  override droppedDatagrams(): number {
    const counts = new Int32Array(linux.SK_MEMINFO_DROPS + 1);
    check("count drops", readOption(this.fd, linux.SOL_SOCKET, linux.SO_MEMINFO, counts));
    return counts[linux.SK_MEMINFO_DROPS] >>> 0;
  }

  override setMembership(join: boolean, group: IPAddress, via: Interface): void {
    setMembership(this.fd, join, group, via);
  }

  override setMulticastInterface(family: AddressFamily, via: Interface): void {
    setMulticastInterface(this.fd, family, via);
    if (family === AddressFamily.InterNetwork) this.#ipv4Interface = via;
    else this.#ipv6Interface = via;
  }

  override getMulticastInterface(family: AddressFamily): Interface {
    return family === AddressFamily.InterNetwork ? this.#ipv4Interface : this.#ipv6Interface;
  }
}
