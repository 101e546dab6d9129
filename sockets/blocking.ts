// The synchronous forms of the operations.
import { BACK_OFF, FAILED, isWaiting } from "./adapters/failure.ts";
import { READ } from "./adapters/handle.ts";
import { Patience } from "./adapters/request.ts";
import type { Operation } from "./operation.ts";
import type { OperationQueue } from "./operation_queue.ts";

/** Attempts an operation, but not ahead of those that are pending. */
function attemptInTurn(queue: OperationQueue, operation: Operation): number {
  if (queue.first === null) return operation.attempt();
  return (operation.patience === Patience.None ? queue.advance(false) : hurry(queue)) ||
    operation.attempt();
}

/** Advances the queue for a caller that blocks: no operation can count on the event loop now. */
function hurry(queue: OperationQueue): number {
  let reason = 0;
  for (let tried: Operation | null = null; queue.first !== null && queue.first !== tried;) {
    tried = queue.first;
    tried.patience = Patience.Timed;
    reason = queue.advance(false);
  }
  return reason;
}

function sleep(queue: OperationQueue, reason: number, milliseconds: number): void {
  const { handle } = queue.core;
  if (reason === BACK_OFF) handle.wait(null, Math.min(queue.nextBackOff(), milliseconds));
  else handle.wait(queue.direction, milliseconds);
}

/** Runs an operation as the socket's `blocking` and timeouts say, and gives its result. */
export function callBlocking(operation: Operation): unknown {
  const { core, verb } = operation;
  core.handle.checkSynchronous(verb.action, verb.direction, core.blocking);
  const queue = core.queue(verb.direction);
  const timeout = verb.direction === READ ? core.receiveTimeout : core.sendTimeout;
  operation.patience = core.patience(timeout);
  const result = attemptInTurn(queue, operation);
  operation.result = isWaiting(result) ? keepTrying(queue, operation, result, timeout) : result;
  return operation.conclude();
}

function keepTrying(
  queue: OperationQueue,
  operation: Operation,
  result: number,
  timeout: number,
): number {
  if (operation.patience === Patience.None) return giveUp(operation, "EAGAIN");
  const deadline = performance.now() + (timeout || Infinity);
  while (isWaiting(result)) {
    const left = deadline - performance.now();
    if (left <= 0) return giveUp(operation, "ETIMEDOUT");
    sleep(queue, result, left);
    result = attemptInTurn(queue, operation);
  }
  return result;
}

function giveUp(operation: Operation, code: string): number {
  const count = operation.verb.giveUp?.(operation, code) ?? FAILED;
  return count === FAILED ? operation.fail(code) : count;
}

/** Runs a receive that gives -1 instead of waiting. */
export function callOnce(operation: Operation): number {
  operation.patience = Patience.None;
  operation.result = attemptInTurn(operation.core.reads, operation);
  if (!isWaiting(operation.result)) return operation.conclude() as number;
  operation.release();
  return -1;
}

/** Blocks until a pending operation has its outcome. Its delivery still comes later. */
export function blockOn(operation: Operation): void {
  const queue = operation.queue!;
  queue.core.handle.checkSynchronous("end a pending operation", queue.direction, true);
  for (let reason = hurry(queue); operation.isPending; reason = hurry(queue)) {
    sleep(queue, reason, Infinity);
  }
}
