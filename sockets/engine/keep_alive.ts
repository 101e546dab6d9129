// Keeps the process alive while an operation is pending. No adapter does that itself, so `ref` and
// `unref` mean the same on all of them.
import { clearTimeout, setKeepAlive, type Timer } from "../../internal/clock.ts";

let holds = 0;
let timer: Timer | null = null;

/** Adds or removes holds. The process can exit when there are none. */
export function changeHolds(change: number): void {
  const before = holds;
  holds += change;
  if (holds === 0) timer?.unref();
  else if (before === 0) (timer ??= setKeepAlive()).ref();
}

/** Drops the timer if nothing holds it. Between closes it is kept, as a new one would allocate. */
export function dropIdleTimer(): void {
  if (holds > 0 || timer === null) return;
  clearTimeout(timer);
  timer = null;
}
