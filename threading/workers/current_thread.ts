// Who this thread is. Neither runtime gives every kind of Worker an id, so each draws its own.
import { type SharedWords, STOP } from "../state/layout.ts";

/** Sixty random bits. `id` goes in a lock's state word, and `token` beside it. */
export interface Identity {
  /** An even number from 4 up: the state word needs bit 0, and the values 0 and 2. */
  readonly id: number;
  /** Never 0. */
  readonly token: number;
}

/** What a `Thread` sets up, under a global symbol, before any module of its own loads. */
export interface ThreadContext {
  readonly identity: Identity;
  readonly control: SharedWords;
  /** The last code that the thread runs, unless it is stopped by force or calls `process.exit`. */
  readonly atEnd: Set<() => void>;
  /** Has `words` put in order when the thread ends. Lasts while `holder` lives or owns them. */
  track(words: SharedWords, holder: object): void;
  /** Ends the thread as terminated. Does not return, unless the thread is ending already. */
  stop(): void;
}

/** The description of the global symbol. It changes whenever {@link ThreadContext} does. */
export const CONTEXT_KEY = "keelson.thread.2";

/** Undefined on the main thread and in a plain Worker. */
export const context: ThreadContext | undefined = Reflect.get(globalThis, Symbol.for(CONTEXT_KEY));

export function createIdentity(): Identity {
  const [first, second] = crypto.getRandomValues(new Uint32Array(2));
  return { id: Math.max(4, first >>> 2 << 1), token: second >>> 2 || 1 };
}

export const identity: Identity = context?.identity ?? createIdentity();

/** Whether this thread is a `Thread` that has been told to stop. */
export function isTerminated(): boolean {
  // Every caller is next to an atomic operation, so this plain read is never stale for long.
  return context !== undefined && context.control[STOP] !== 0;
}

/** Ends this thread if it has been told to stop. */
export function checkpoint(): void {
  if (isTerminated()) context!.stop();
}
