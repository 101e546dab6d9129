// Waits that block the thread.
import { LockRecursionError } from "../../errors.ts";
import { deadlineAfter, LONGEST_POLL, nap, timeLeft } from "./clock.ts";
import { BUSY, type Core, READY, TAKEN, THREAD } from "../state/core.ts";
import { checkpoint } from "../workers/current_thread.ts";
import { sleepOnAll } from "./relay.ts";
import { AllOf, NONE, succeeded, takeAny } from "./take.ts";

function isHeldByTask(core: Core): boolean {
  return core.heldHere() < 0;
}

function selfDeadlock(): LockRecursionError {
  return new LockRecursionError(
    "Cannot block on the Mutex: an async task of this thread owns it, " +
      "and could not run to release it",
  );
}

/** Takes one primitive. Returns false if the time runs out. */
export function waitOne(core: Core, milliseconds: number, since: number): boolean {
  checkpoint();
  const outcome = core.take(THREAD, since);
  if (outcome === TAKEN) return true;
  return outcome === BUSY ? contend(core, milliseconds, since) : succeeded(core, outcome);
}

function contend(core: Core, milliseconds: number, since: number): boolean {
  if (milliseconds === 0) return false;
  if (isHeldByTask(core)) throw selfDeadlock();
  const deadline = deadlineAfter(milliseconds);
  for (let left = milliseconds; left > 0; left = timeLeft(deadline)) {
    if (succeeded(core, core.takeWithin(left, since))) return true;
  }
  return false;
}

/** Takes exactly one of the primitives and returns its index, or {@link NONE} if time runs out. */
export function waitAny(
  cores: readonly Core[],
  milliseconds: number,
  sleep: typeof sleepOnAll = sleepOnAll,
): number {
  const marks = cores.map((core) => core.mark());
  const deadline = deadlineAfter(milliseconds);
  for (let poll = 1;; poll = Math.min(poll * 2, LONGEST_POLL)) {
    checkpoint();
    const index = takeAny(cores, THREAD, marks);
    const left = timeLeft(deadline);
    if (index !== NONE || left <= 0) return index;
    if (cores.every(isHeldByTask)) throw selfDeadlock();
    if (cores.length === 1) {
      cores[0].sleep(left, marks[0]);
    } else if (cores.some((core) => core.name !== null)) {
      nap(Math.min(left, poll));
    } else {
      const values = cores.map((core, index) => core.arm(marks[index]));
      if (!values.includes(READY)) sleep(cores, values, left);
    }
  }
}

/** Takes all of the primitives at once. It holds none while it sleeps, so it cannot deadlock. */
export function waitAll(cores: readonly Core[], milliseconds: number): boolean {
  const all = new AllOf(cores);
  const deadline = deadlineAfter(milliseconds);
  if (milliseconds > 0 && cores.some(isHeldByTask)) throw selfDeadlock();
  for (;;) {
    checkpoint();
    const obstacle = all.take(THREAD);
    const left = timeLeft(deadline);
    if (obstacle === null || left <= 0) return obstacle === null;
    obstacle.sleep(left, obstacle.mark());
  }
}
