import { now } from "../../../internal/clock.ts";

/** Peers can cause errors at the rate of their datagrams, which no log should have to follow. */
const MOST_PER_SECOND = 5;

/** Where a server's errors go: to its `onError`, or at a bounded rate to standard error. */
export class ErrorReporter {
  readonly #name: string;
  readonly #onError: ((error: unknown) => unknown) | undefined;
  #secondEnds = 0;
  #printed = 0;
  #skipped = 0;

  constructor(name: string, onError: ((error: unknown) => unknown) | undefined) {
    this.#name = name;
    this.#onError = onError;
  }

  /** Never throws: what `onError` itself throws or rejects with is printed. */
  readonly report = (error: unknown): void => {
    const onError = this.#onError;
    if (onError === undefined) return this.#print(error);
    try {
      const result = onError(error);
      if (result instanceof Promise) result.catch(this.#print);
    } catch (second) {
      this.#print(second);
    }
  };

  readonly #print = (error: unknown): void => {
    const time = now();
    if (time >= this.#secondEnds) {
      this.#secondEnds = time + 1000;
      this.#printed = 0;
      this.flush();
    }
    if (this.#printed++ < MOST_PER_SECOND) console.error(`${this.#name}:`, error);
    else this.#skipped++;
  };

  /** Tells how many errors were not printed. */
  flush(): void {
    if (this.#skipped > 0) console.error(`${this.#name}: ${this.#skipped} more errors not shown`);
    this.#skipped = 0;
  }
}
