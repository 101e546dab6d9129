// Has Bun's own event loop watch an epoll set, so that no other thread is needed.
//
// Bun watches no foreign descriptor, but it takes one for a connected socket. Once the set has an
// event, Bun tries to receive from it, fails with ENOTSOCK, and reports that the socket has closed.
import { rare } from "./epoll.ts";

const F_DUPFD_CLOEXEC = 1030;

interface BunSocket {
  unref(): void;
  terminate(): void;
}

interface BunConnect {
  connect(options: { fd: number; socket: object }): Promise<BunSocket>;
}

/** Not in `open`, where Bun 1.3 ignores it. */
function unref(socket: BunSocket): void {
  socket.unref();
}

export class LoopWatch {
  /** False once Bun has behaved otherwise. */
  isUsable = true;
  readonly #epoll: number;
  readonly #onWake: () => void;
  #socket: BunSocket | null = null;
  #isClosed = false;

  constructor(epoll: number, onWake: () => void) {
    this.#epoll = epoll;
    this.#onWake = onWake;
  }

  /** Asks for one wake-up. False if there is no descriptor for it. */
  start(): boolean {
    // Bun closes the copy.
    const fd = rare.fcntl(this.#epoll, F_DUPFD_CLOEXEC, 3);
    if (fd < 0) return false;
    try {
      const { Bun } = globalThis as unknown as { Bun: BunConnect };
      Bun.connect({ fd, socket: this.#handlers }).then(unref, this.#giveUp);
      return true;
    } catch {
      return this.isUsable = false;
    }
  }

  close(): void {
    this.#isClosed = true;
    this.#socket?.terminate();
  }

  readonly #giveUp = (): void => {
    this.isUsable = false;
    this.#onWake();
  };

  readonly #handlers = {
    open: (socket: BunSocket): void => {
      this.#socket = socket;
      if (this.#isClosed) socket.terminate();
    },
    data(): void {},
    close: (): void => {
      this.#socket = null;
      if (!this.#isClosed) this.#onWake();
    },
  };
}
