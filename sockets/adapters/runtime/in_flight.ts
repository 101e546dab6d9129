import { WOULD_BLOCK } from "../failure.ts";
import type { Request } from "../request.ts";
import { failWith } from "./errors.ts";

/** {@link InFlight.outcome} when nothing has been started for the request. */
export const NOT_STARTED = -4;

/**
 * One call to a runtime that answers later, made to look like a call that would block and is then
 * repeated. The answer for a request that was aborted meanwhile is dropped.
 */
export class InFlight {
  readonly #onDone: () => void;
  #requestId = -1;
  #isRunning = false;
  #count = 0;
  #error: unknown = null;

  constructor(onDone: () => void) {
    this.#onDone = onDone;
  }

  get isRunning(): boolean {
    return this.#isRunning;
  }

  /** Call before starting the runtime's call, which must end in `succeed` or `fail`. */
  begin(request: Request): void {
    this.#requestId = request.id;
    this.#isRunning = true;
  }

  readonly succeed = (count: number): void => this.#end(count, null);
  readonly fail = (error: unknown): void => this.#end(0, error);

  #end(count: number, error: unknown): void {
    this.#isRunning = false;
    this.#count = count;
    this.#error = error;
    this.#onDone();
  }

  /** Stops waiting for the call, which must then end in neither `succeed` nor `fail`. */
  abandon(): void {
    this.#isRunning = false;
    this.#requestId = -1;
  }

  /** The result for `request`, which is given once. */
  outcome(request: Request): number {
    if (this.#isRunning) return WOULD_BLOCK;
    if (this.#requestId !== request.id) return NOT_STARTED;
    this.#requestId = -1;
    return this.#error === null ? this.#count : failWith(request, this.#error);
  }
}
