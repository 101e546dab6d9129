// Keeps the process alive while an operation is pending. No adapter does that itself, so `ref` and
// `unref` mean the same on all of them.
import { clearTimeout, setKeepAlive, type Timer } from "../../internal/clock.ts";
import { beforeRest, schedule, type Task } from "./scheduler.ts";

let holds = 0;
let timer: Timer | null = null;
let isRefed = false;
let isTimerComing = false;

/** A task makes the timer, so that it keeps no caller's context alive. */
const makeTimer: Task = {
  nextTask: null,
  mayBlock: true,
  run(): void {
    isTimerComing = false;
    if ((isRefed = holds > 0)) timer = setKeepAlive();
  },
};

function updateTimer(): void {
  if (timer === null || isRefed === holds > 0) return;
  if ((isRefed = !isRefed)) timer.ref();
  else timer.unref();
}

/** Adds or removes holds. The process can exit when there are none. */
export function changeHolds(change: number): void {
  holds += change;
  // A server's hold ends and begins again with each request, and the timer need not hear of that.
  if (timer !== null) return beforeRest(updateTimer);
  if (!isTimerComing) schedule(makeTimer);
  isTimerComing = true;
}

export function isHeld(): boolean {
  return holds > 0;
}

/** Drops the timer if nothing holds it. Between closes it is kept, as a new one would allocate. */
export function dropIdleTimer(): void {
  if (holds > 0) return;
  clearTimeout(timer);
  timer = null;
}
