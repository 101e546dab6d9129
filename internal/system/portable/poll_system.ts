// What a system supplies so that its sockets can be waited for with poll(2) or WSAPoll.

/** Something that one thread makes readable, to end another's poll. */
export interface WakeChannel {
  /** The descriptor to poll. Closing the channel must end a poll of it too. */
  readonly fd: number;
  /** Called at most once between two calls of {@link drain}. */
  signal(): void;
  /** Takes the signal back. Called only after {@link signal}. */
  drain(): void;
  close(): void;
}

/** A `struct pollfd`: a descriptor at its start, and two 16-bit fields in its word `eventsWord`. */
export interface PollLayout {
  /** Its size in 32-bit words: 2 on POSIX, and 4 on Windows. */
  readonly words: number;
  /** 1 on POSIX, and 2 on Windows. */
  readonly eventsWord: number;
  /** `POLLIN`, `POLLOUT`, `POLLERR | POLLNVAL` and `POLLHUP`. Only the first two are asked for. */
  readonly readable: number;
  readonly writable: number;
  readonly error: number;
  readonly hangUp: number;
}

export interface PollSystem {
  /** The library file and the name of `poll`, which is never given an empty set. */
  readonly library: string;
  readonly symbol: string;
  /** The library file that has `malloc` and `free`. */
  readonly allocator: string;
  readonly layout: PollLayout;
  /** Null if the descriptors cannot be had. Child processes must not inherit them. When its thread
   * ends in good order they must stay open until `close`, which the last socket brings about. */
  openWakeChannel(): WakeChannel | null;
}
