import { AddressFamily } from "../../../net/address_family.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { SelectMode } from "../../select_mode.ts";
import { SocketShutdown } from "../../socket_shutdown.ts";
import { BACK_OFF } from "../failure.ts";
import { type Direction, type Interface, READ } from "../handle.ts";
import type { FastPath } from "../fast_path.ts";
import { type Request, WaitMode } from "../request.ts";
import { sharedMessages } from "./messages.ts";
import { NativeHandle, openSocket } from "./native_handle.ts";
import { NativeFastPath } from "./native_fast_path.ts";
import { setMembership, setMulticastInterface, writeOption } from "./options.ts";
import { BatchSender } from "./batch_sender.ts";
import { ReceiveOffload } from "./receive_offload.ts";
import { check, control, Errno, failure, Flags, recvmmsg, system } from "./syscalls.ts";
import { receive, send } from "./transfer.ts";

// The descriptor itself blocks, so that a blocking receive is one system call, as it is in C.
function waitFlag(request: Request): number {
  return request.waitMode === WaitMode.Forever ? 0 : Flags.MSG_DONTWAIT;
}

export class NativeDatagram extends NativeHandle {
  readonly #fastPath: NativeFastPath | null;
  #batchSender: BatchSender | null = null;
  #offload: ReceiveOffload | null = null;
  #isConnected = false;
  /** The kernel would then give endless empty datagrams to a call that blocks, and none to the others. */
  #isReceiveShut = false;
  // Kept here because the kernel does not give back an IPv4 interface that was set by index.
  #ipv4Interface: Interface = IPAddress.Any;
  #ipv6Interface: Interface = 0;

  constructor(family: AddressFamily) {
    super(family, openSocket(family, false));
    this.#fastPath = family === AddressFamily.Unix
      ? null
      : new NativeFastPath(this.fd, family, () => this.unwatch());
  }

  override fastPath(direction: Direction): FastPath | null {
    const isSpecial = this.#offload !== null || this.#isReceiveShut;
    return direction === READ && isSpecial ? null : this.#fastPath;
  }

  override watch(direction: Direction): void {
    this.#fastPath?.noteWait();
    super.watch(direction);
  }

  connect(request: Request): number {
    const result = control.connect(this.fd, request.destination!.buffer, request.destination!.size);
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
    const result = this.#offload === null
      ? this.#takeSavedResult(request) ||
        receive(this.fd, request, waitFlag(request) | Flags.MSG_TRUNC)
      : this.#offload.receive(request, waitFlag(request));
    return result >= 0 ? result : failure(request, result);
  }

  #takeSavedResult({ sender }: Request): number {
    const savedResult = this.#fastPath?.takeSavedResult() ?? 0;
    if (savedResult > 0 && sender !== null) sender.size = this.#fastPath!.nameSize;
    return savedResult;
  }

  override receiveBatch(request: Request): number {
    if (this.#isReceiveShut) return request.fail("ESHUTDOWN");
    const batch = request.batch!;
    if (this.#offload !== null) {
      const result = this.#offload.receiveBatch(batch, waitFlag(request));
      return result >= 0 ? result : failure(request, result);
    }
    const { capacity, datagramSize } = batch;
    const messages = sharedMessages();
    messages.setData(0, capacity, batch.bytes, 0, datagramSize, datagramSize);
    for (let slot = 0; slot < capacity; slot++) messages.prepareReceive(slot, false);
    const calls = system.capabilities.batches!;
    const flags = waitFlag(request) | calls.waitForOne | Flags.MSG_TRUNC;
    const count = recvmmsg(calls, this.fd, messages.headers, capacity, flags);
    if (count < 0) return failure(request, count);
    for (let slot = 0; slot < count; slot++) {
      batch.sizes[slot] = messages.sizeOf(slot);
      messages.storeSender(slot, batch.addresses[slot]);
    }
    return count;
  }

  send(request: Request): number {
    const result = this.#takeSavedResult(request) ||
      send(this.fd, request, request.size, waitFlag(request));
    return this.#sent(request, result);
  }

  override sendBatch(request: Request): number {
    this.#batchSender ??= new BatchSender(this.fd);
    const result = this.#batchSender.sendBatch(request, this.#isConnected, waitFlag(request));
    return this.#sent(request, result);
  }

  override sendSegments(request: Request): number {
    this.#batchSender ??= new BatchSender(this.fd);
    return this.#sent(request, this.#batchSender.sendSegments(request, waitFlag(request)));
  }

  #sent(request: Request, result: number): number {
    if (result >= 0) return result;
    // A Unix send waits for room at the receiver, and poll cannot tell which receiver is meant.
    if (result === -Errno.EAGAIN && this.family === AddressFamily.Unix) return BACK_OFF;
    return failure(request, result);
  }

  override enableReceiveOffload(): boolean {
    const { level, receive } = system.capabilities.offload!;
    if (writeOption(this.fd, level, receive, Int32Array.of(1)) < 0) return false;
    this.#offload ??= new ReceiveOffload(this.fd);
    return true;
  }

  override available(): number {
    const size = super.available();
    const offload = this.#offload;
    return offload === null || (size === 0 && offload.isEmpty) ? size : offload.available();
  }

  override poll(mode: SelectMode, milliseconds: number): boolean {
    if (mode === SelectMode.SelectRead && this.#offload?.isEmpty === false) return true;
    return super.poll(mode, milliseconds);
  }

  override droppedDatagrams(): number {
    return check("count drops", system.capabilities.countDrops!(this.fd));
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
