// Connects to the first of several addresses that answers, as RFC 8305 (Happy Eyeballs) has it.
import { clearTimeout, now, setTimeout, type Timer } from "../../internal/clock.ts";
import type { SocketAddress } from "../../net/end_points.ts";
import { BACK_OFF, FAILED, WOULD_BLOCK } from "../adapters/failure.ts";
import { type Handle, WRITE } from "../adapters/handle.ts";
import { type Request, WaitMode } from "../adapters/request.ts";
import type { SocketCore } from "./socket_core.ts";

/** How long an attempt runs before the next starts beside it. */
const ATTEMPT_DELAY_MS = 250;
/** A blocking call sleeps on one handle, and looks at the others this often. */
const GLANCE_MS = 5;

interface Attempt {
  readonly handle: Handle;
  readonly address: SocketAddress;
}

/**
 * The attempts of one connect. The oldest that is running always has the socket's own handle, so
 * that is the one which callers watch or sleep on. Each of the others has a handle of its own.
 */
export class ConnectRace {
  readonly #core: SocketCore;
  readonly #waiting: SocketAddress[];
  readonly #running: Attempt[] = [];
  /** When the next attempt starts, unless a running one fails first. */
  #due = 0;
  #timer: Timer | null = null;

  constructor(core: SocketCore, readonly request: Request, addresses: SocketAddress[]) {
    this.#core = core;
    this.#waiting = addresses;
  }

  /** The handles of the attempts beside the socket's own. */
  get rivals(): Handle[] {
    return this.#running.slice(1).map(({ handle }) => handle);
  }

  /** The longest that a blocking call may sleep before it advances the race again. */
  get longestWait(): number {
    return this.#running.length > 1 ? GLANCE_MS : Math.max(this.#due - now(), 0);
  }

  /** Gives 0 once the socket has the winner's handle, and the request the winner's address. */
  advance(): number {
    const { request } = this;
    let reason = WOULD_BLOCK;
    for (let index = 0; index < this.#running.length || this.#startNext();) {
      const attempt = this.#running[index];
      request.destination = attempt.address;
      const result = attempt.handle.connect(request);
      if (result >= 0) {
        this.#keepOnly(attempt);
        return result;
      }
      if (result === BACK_OFF) reason = BACK_OFF;
      if (result === FAILED) this.#drop(attempt);
      else index++;
    }
    return this.#running.length === 0 ? FAILED : this.#watchRivals() ? reason : BACK_OFF;
  }

  /** Closes every rival. The socket's own attempt, if there is one, goes on. */
  stop(): void {
    this.#keepOnly(this.#running[0]);
  }

  #startNext(): boolean {
    if (this.#waiting.length === 0 || now() < this.#due) return false;
    const handle = this.#running.length === 0 ? this.#core.handle : this.#core.openRival();
    if (handle !== null) this.#running.push({ handle, address: this.#waiting.shift()! });
    clearTimeout(this.#timer);
    this.#due = Infinity;
    const mayRace = this.#core.isStream && this.request.waitMode !== WaitMode.None;
    if (mayRace && this.#waiting.length > 0) {
      this.#due = now() + ATTEMPT_DELAY_MS;
      this.#timer = setTimeout(() => {
        this.#due = 0;
        this.#core.onReady(WRITE);
      }, ATTEMPT_DELAY_MS).unref();
    }
    return handle !== null;
  }

  #watchRivals(): boolean {
    if (this.request.waitMode !== WaitMode.Async) return true;
    try {
      for (const handle of this.rivals) handle.watch(WRITE);
      return true;
    } catch {
      return false; // Watching needs descriptors and kernel memory.
    }
  }

  #drop(attempt: Attempt): void {
    this.#running.splice(this.#running.indexOf(attempt), 1);
    this.#due = this.#waiting.length > 0 ? 0 : Infinity;
    if (this.#running.length === 0) return;
    this.#core.handle = this.#running[0].handle;
    attempt.handle.close();
  }

  #keepOnly(kept: Attempt | undefined): void {
    clearTimeout(this.#timer);
    if (kept !== undefined) this.#core.handle = kept.handle;
    for (const attempt of this.#running.splice(0)) if (attempt !== kept) attempt.handle.close();
  }
}
