import { READABLE, WRITABLE } from "../../../internal/system/selector.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import { BACK_OFF, WOULD_BLOCK } from "../failure.ts";
import { DECLINED } from "../fast_path.ts";
import { type Request, WaitMode } from "../request.ts";
import { NAME_BYTES, storeName } from "./messages.ts";
import { NativeHandle, openSocket } from "./native_handle.ts";
import { c, check, control, Errno, errno, failure, Flags, nameOf } from "./syscalls.ts";
import { receive, send } from "./transfer.ts";

const name = new Uint8Array(new ArrayBuffer(NAME_BYTES));
const nameSize = new Int32Array(new ArrayBuffer(4));

/** Errors of one connection, which accept(2) passes on although the listener is well. */
const CLIENT_FAULTS: string[] = [
  "EINTR",
  "ECONNABORTED",
  "EPROTO",
  "ENOPROTOOPT",
  "ENETDOWN",
  "ENETUNREACH",
  "EHOSTDOWN",
  "EHOSTUNREACH",
  "ENONET",
];
/** Errors that pass when something else is closed. The client waits in the backlog meanwhile. */
const SHORTAGES: string[] = ["EMFILE", "ENFILE", "ENOBUFS", "ENOMEM"];

export class NativeStream extends NativeHandle {
  /**
   * A short read emptied the kernel's queue, and the selector has reported nothing since. The next async
   * receive then skips a call that would fail: a quarter of the calls in bench/tcp.ts.
   */
  #isDrained = false;
  /** Whether a short read proves that. The end of the stream, or urgent data, cuts reads short too. */
  #trustsShortReads: boolean;
  /** What the kernel said to a `sendWhole` that was declined. It answers the repeated call. */
  #savedResult = 0;

  constructor(family: AddressFamily, accepted?: number) {
    super(family, accepted ?? openSocket(family, true));
    this.#trustsShortReads = family !== AddressFamily.Unix;
    // Lets a restarted server bind while its old connections are in TIME_WAIT.
    if (accepted === undefined && family !== AddressFamily.Unix) this.setOption("reuseAddress", 1);
  }

  override listen(backlog: number): void {
    check("listen", control.listen(this.fd, backlog));
  }

  override accept(request: Request): number {
    let result;
    do {
      nameSize[0] = NAME_BYTES;
      result = control.accept(this.fd, name, nameSize);
    } while (result < 0 && CLIENT_FAULTS.includes(nameOf(result)));
    const isShortage = result < 0 && SHORTAGES.includes(nameOf(result));
    if (isShortage && request.waitMode !== WaitMode.None) return BACK_OFF;
    if (result < 0) return failure(request, result);
    request.accepted = new NativeStream(this.family, result);
    storeName(request.sender!, name, 0, nameSize[0]);
    return 0;
  }

  connect(request: Request): number {
    const result = control.connect(this.fd, request.destination!.buffer, request.destination!.size);
    switch (-result) {
      case Errno.EINPROGRESS:
      case Errno.EALREADY:
        return WOULD_BLOCK;
      case Errno.EAGAIN: // The backlog of a Unix listener is full.
        return BACK_OFF;
      case Errno.ECONNABORTED: // An earlier attempt failed, and its error was read as an option.
        return this.connect(request);
      default:
        return result < 0 && result !== -Errno.EISCONN ? failure(request, result) : 0;
    }
  }

  override cancelConnect(): void {
    control.cancelConnect(this.fd);
  }

  override hasPeer(): boolean {
    nameSize[0] = NAME_BYTES;
    return control.getpeername(this.fd, name, nameSize) === 0;
  }

  receive(request: Request): number {
    const isPlain = request.flags === 0;
    if (this.#isDrained && isPlain && request.waitMode === WaitMode.Async) return WOULD_BLOCK;
    const result = receive(this.fd, request, 0);
    if (result < 0) return failure(request, result);
    this.#isDrained = isPlain && result > 0 && result < request.size && this.watchedEvents !== 0 &&
      this.#trustsShortReads;
    return result;
  }

  override sendWhole(buffer: Uint8Array, size: number): number {
    const result = c.sendto(this.fd, buffer, size, Flags.MSG_NOSIGNAL, null, 0);
    if (result === size) return result;
    this.#savedResult = result < 0 ? -errno[0] : result;
    return DECLINED;
  }

  send(request: Request): number {
    const savedResult = this.#savedResult;
    this.#savedResult = 0;
    const result = savedResult || send(this.fd, request, request.size - request.done, 0);
    return result >= 0 ? result : failure(request, result);
  }

  override onEvents(reported: number, ready: number): void {
    if (reported & ~WRITABLE) this.#isDrained = false;
    if (reported & ~(READABLE | WRITABLE)) this.#trustsShortReads = false;
    super.onEvents(reported, ready);
  }
}
