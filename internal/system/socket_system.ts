// What the native socket adapter needs from an operating system.
import type { Pointer } from "../ffi.ts";
import type { Selector } from "./selector.ts";
import type { SocketTables } from "./socket_tables.ts";

type Bytes = Uint8Array | null;
type Words = Int32Array | null;

/** The calls that move data, with their POSIX meaning. After -1, read `errno[0]` at once. */
export interface TransferCalls {
  recvfrom(
    fd: number,
    to: Bytes,
    size: number,
    flags: number,
    name: Bytes,
    nameSize: Words,
  ): number;
  sendto(
    fd: number,
    from: Bytes,
    size: number,
    flags: number,
    name: Bytes,
    nameSize: number,
  ): number;
  recvfromPointers(
    fd: number,
    to: Pointer,
    size: number,
    flags: number,
    name: Pointer,
    nameSize: Pointer,
  ): number;
  sendtoPointers(
    fd: number,
    from: Pointer,
    size: number,
    flags: number,
    name: Pointer,
    nameSize: number,
  ): number;
  recvmsg(fd: number, header: Int32Array, flags: number): number;
  sendmsg(fd: number, header: Int32Array, flags: number): number;
}

/** The calls that need not be fast. Each gives its result, or minus `errno`. */
export interface ControlCalls {
  /** Opens a socket that does not block, and that child processes do not inherit. */
  open(domain: number, isStream: boolean): number;
  /** Gives a socket like those of {@link open}. */
  accept(fd: number, name: Uint8Array, nameSize: Int32Array): number;
  bind(fd: number, name: Uint8Array, nameSize: number): number;
  listen(fd: number, backlog: number): number;
  /** Starts a connection. Called again, it gives the outcome, and after a failure starts anew. */
  connect(fd: number, name: Uint8Array, nameSize: number): number;
  /** Gives up the connection that is being made. */
  cancelConnect(fd: number): void;
  shutdown(fd: number, how: number): number;
  close(fd: number): number;
  getsockname(fd: number, name: Uint8Array, nameSize: Int32Array): number;
  getpeername(fd: number, name: Uint8Array, nameSize: Int32Array): number;
  getsockopt(
    fd: number,
    level: number,
    name: number,
    value: ArrayBufferView | null,
    size: Int32Array,
  ): number;
  setsockopt(
    fd: number,
    level: number,
    name: number,
    value: ArrayBufferView | null,
    size: number,
  ): number;
  /** `FIONREAD`. */
  available(fd: number): number;
  /** Gives 0, or a key of `lookupErrors`. */
  getaddrinfo(host: Uint8Array, service: null, hints: Int32Array, list: BigUint64Array): number;
  freeaddrinfo(list: bigint): void;
  /** The absolute form of a path, or null. Both are C strings. */
  realpath(path: Uint8Array): Uint8Array | null;
  unlink(path: Uint8Array): number;
}

/** `recvmmsg` and `sendmmsg`, as {@link TransferCalls}. */
export interface BatchCalls {
  recvmmsg(fd: number, headers: Int32Array, count: number, flags: number, timeout: null): number;
  sendmmsg(fd: number, headers: Int32Array, count: number, flags: number): number;
  /** `MSG_WAITFORONE`. */
  readonly waitForOne: number;
}

/** UDP segmentation and receive offload (GSO and GRO). */
export interface Offload {
  readonly level: number;
  /** The option and control message that give the size of the segments to send. */
  readonly send: number;
  /** The option that asks for runs of datagrams, and the control message that gives their size. */
  readonly receive: number;
  /** The most segments, and the most bytes, that one message takes. */
  readonly mostSegments: number;
  readonly mostBytes: number;
}

/** What a system has beyond the portable calls. */
export interface Capabilities {
  batches: BatchCalls | null;
  offload: Offload | null;
  /** The datagrams that a socket's full queue has dropped, or minus `errno`. */
  countDrops: ((fd: number) => number) | null;
}

export interface SocketSystem extends SocketTables {
  /** A one-element view of this thread's last error. */
  readonly errno: Int32Array;
  readonly transfer: TransferCalls;
  readonly control: ControlCalls;
  readonly capabilities: Capabilities;
  /**
   * Waits for events of selector.ts on one socket, or with -1 only sleeps. Gives those reported:
   * none after the time is up, or after a signal.
   */
  poll(fd: number, events: number, milliseconds: number): number;
  /** A selector with one user, or minus `errno`. It calls `onWake` once for each `arm`. */
  openSelector(onWake: () => void): Selector | number;
}
