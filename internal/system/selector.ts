// Waiting for many sockets at once. The events have the numbers that poll(2) gives them.

export const READABLE = 1;
export const URGENT = 2;
export const WRITABLE = 4;
export const ERROR = 8;
export const HANG_UP = 0x10;
/** The peer has finished sending. Reported only with {@link EDGES}. */
export const PEER_CLOSED = 0x2000;
/** Asks that an event be reported once, when it happens, and not for as long as it holds. */
export const EDGES = 0x10000;

/** A set of sockets that one thread waits for. */
export interface Selector {
  /** Whether `watch` takes {@link EDGES}. */
  readonly hasEdges: boolean;
  /** Replaces the events that are reported for `fd`, under `id`. Gives 0, or minus `errno`. */
  watch(fd: number, id: number, events: number, isWatched: boolean): number;
  /** Afterwards no thread holds the socket, so closing it frees its port at once. */
  unwatch(fd: number): void;
  /** Collects reports, and gives their number. With `mayWait` it may block for a moment first. */
  select(mayWait: boolean): number;
  /** The id in a collected report. Those below 1 are the selector's own. */
  idAt(index: number): number;
  eventsAt(index: number): number;
  /**
   * After a `select` that reports nothing, whether more is likely so soon that it pays
   * to select again after one turn of the event loop. Otherwise, `arm`.
   */
  isBrisk(): boolean;
  /** Asks for one wake-up from the event loop, which may come early. Keeps no process alive. */
  arm(): void;
  /** A wake-up that was asked for may still come. */
  close(): void;
}
