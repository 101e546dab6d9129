// Runs socket work on this thread without starving the event loop.
//
// Under a flood every receive succeeds at once, so a loop of them would never let a timer fire. To
// see whether the event loop still turns, the scheduler now and then sets an immediate. If that has
// not run soon after, work is overdue, and results wait in the task queue until it does.
import { afterTurn, nextTick, now, queueMicrotask, setTimeout } from "../../internal/clock.ts";
import { isBun } from "../../internal/system/platform.ts";
import { Turn } from "./turn.ts";

export interface Task {
  nextTask: Task | null;
  /**
   * Whether the task may block or start a long wait. It then lets continuations of settled promises
   * go first, and runs in no caller's AsyncLocalStorage context, which the wait would keep alive.
   */
  readonly mayBlock: boolean;
  run(): void;
}

/** A flood holds the event loop for twice this at most. Each immediate costs Deno 550 bytes. */
const HALF_SLICE_MS = isBun ? 0.5 : 2;
/** A task that asks for its own turns does so about once a millisecond, and needs none of the others. */
const AFTER_OWN_TURN_MS = Math.max(HALF_SLICE_MS, 1.25);
/** This many results between two such turns are a flood, whose turns on Deno are rarer. */
const FLOOD_RESULTS = 256;
const SLICES_PER_TIMER = 4;
/** Results between two looks at the clock, each of which costs an eighth of an echo (bench/peers). */
const LEAST_STRIDE = 4;
const MOST_STRIDE = 128;
/** The stride doubles while it takes less than this. */
const QUICK_STRIDE_MS = 0.75;

const resolved = Promise.resolve();
// In typed arrays, since storing a fraction in a variable allocates.
const nextCheck = new Float64Array(1);
const strideStart = new Float64Array(1);
let stride = LEAST_STRIDE;
let countdown = stride;
let isAwaitingTurn = false;
let isTimerSet = false;
let slices = 0;
let results = 0;
let isOverdue = false;
let willRun = false;
let hasSettledPromise = false;
/** Whether the tasks may be running in a caller's context. */
let isInContext = false;
let turnTask: Task | null = null;
let onRest: (() => void) | null = null;
let first: Task | null = null;
let last: Task | null = null;

/** Call for each result that is ready at once. If true, deliver it through {@link schedule}. */
export function mustYield(): boolean {
  return isOverdue || (--countdown <= 0 && endStride());
}

function endStride(): boolean {
  const before = strideStart[0];
  results = Math.min(results + stride, FLOOD_RESULTS);
  const isQuick = (strideStart[0] = now()) - before < QUICK_STRIDE_MS;
  countdown = stride = isQuick
    ? Math.min(stride * 2, MOST_STRIDE)
    : Math.max(stride >> 2, LEAST_STRIDE);
  return strideStart[0] >= nextCheck[0] && readClock();
}

function readClock(): boolean {
  const time = now();
  if (time < nextCheck[0]) return false;
  if (isAwaitingTurn) {
    if (!isOverdue && !isBun && ++slices % SLICES_PER_TIMER === 0 && !isTimerSet) setTimer();
    return isOverdue = true;
  }
  isAwaitingTurn = true;
  nextCheck[0] = time + HALF_SLICE_MS;
  if (!isTimerSet) afterTurn(onTurn);
  return false;
}

/**
 * Deno looks for I/O only when it has no immediate to run, or after some sixty of them. So now and
 * then a slice of a flood ends on a timer. That is set a slice ahead, to be due by then.
 */
function setTimer(): void {
  isTimerSet = true;
  setTimeout(onTimer, HALF_SLICE_MS);
}

function onTimer(): void {
  isTimerSet = false;
  onTurn();
}

function onTurn(): void {
  isAwaitingTurn = isOverdue = false;
  nextCheck[0] = now() + HALF_SLICE_MS;
  if (willRun) return;
  isInContext = true;
  runTasks();
}

/** Runs `task` soon, in order, and never on the caller's stack. */
export function schedule(task: Task): void {
  enqueue(task);
  if (willRun || isOverdue) return;
  hasSettledPromise = true; // For all that is known of the caller.
  runOutsideContext();
}

function enqueue(task: Task): void {
  if (last === null) first = task;
  else last.nextTask = task;
  last = task;
}

const turn = new Turn(() => {
  if (!isAwaitingTurn) nextCheck[0] = now() + AFTER_OWN_TURN_MS;
  while (turnTask !== null) {
    const task: Task = turnTask;
    turnTask = task.nextTask;
    task.nextTask = null;
    enqueue(task);
  }
  if (willRun) return;
  isInContext = hasSettledPromise = false;
  runTasks();
});

/** Runs `task` once the event loop has turned, or in a flood soon. Only for a task that `mayBlock`. */
export function scheduleAfterTurn(task: Task): void {
  const isFlood = !isBun && results === FLOOD_RESULTS;
  results = 0;
  if (isFlood) return schedule(task);
  if (turnTask === null) turn.request();
  task.nextTask = turnTask;
  turnTask = task;
}

/** Whether a turn takes only as long as what runs in it. */
export function areTurnsQuick(): boolean {
  return turn.isQuick;
}

/** Whether no other immediate was seen in the last turn. One often leads to the next. */
export function wasTurnEmpty(): boolean {
  return turn.wasEmpty;
}

/** Calls back when the running tasks are done, or now if none run. Only the last request counts. */
export function beforeRest(callback: () => void): void {
  if (willRun) onRest = callback;
  else callback();
}

export function noteSettledPromise(): void {
  hasSettledPromise = true;
}

/** Whether anything is waiting to run on this thread, as far as the scheduler knows. */
export function hasTasks(): boolean {
  return first !== null;
}

function runAfterMicrotasks(): void {
  willRun = true;
  resolved.then(onMicrotask);
}

let openGate: () => void;
closeGate();

/** A reaction runs in the context that added it, so each is added by the one before. */
function closeGate(): void {
  new Promise<void>(keepOpener).then(onGate);
}

function keepOpener(resolve: () => void): void {
  openGate = resolve;
}

function onGate(): void {
  closeGate();
  isInContext = false;
  if (hasSettledPromise) onMicrotask();
  else runTasks();
}

function runOutsideContext(): void {
  willRun = true;
  openGate();
}

function onMicrotask(): void {
  // A tick that a microtask queues runs once the microtask queue is empty.
  nextTick(onTick);
}

function onTick(): void {
  hasSettledPromise = false;
  runTasks();
}

function runTasks(): void {
  willRun = true;
  while (first !== null && !isOverdue && !readClock()) {
    const task: Task = first;
    if (task.mayBlock && isInContext) return runOutsideContext();
    if (task.mayBlock && hasSettledPromise) return runAfterMicrotasks();
    first = task.nextTask;
    if (first === null) last = null;
    task.nextTask = null;
    task.run();
  }
  willRun = false;
  const callback = onRest;
  onRest = null;
  callback?.();
}

/** Makes an error from a user's callback uncaught, as it would be in any event handler. */
export function reportUncaught(error: unknown): void {
  queueMicrotask(() => {
    throw error;
  });
}
