// One attempt at several primitives, shared by blocking and async waits. Nothing here waits.
import { AbandonedMutexError } from "../errors.ts";
import { describe } from "../internal/describe.ts";
import { BUSY, type Core, type Holder, INHERITED, type Outcome } from "./core.ts";
import { compareIds } from "./layout.ts";

/** The index that stands for no handle. */
export const NONE = -1;

/** The error that tells the new owner of `core` about the last one. */
export function abandoned(core: Core, mutexIndex: number): AbandonedMutexError {
  const which = core.name === null ? "" : ` ${describe(core.name)}`;
  return new AbandonedMutexError(
    `The Mutex${which} was abandoned: its owner ended without releasing it. The caller owns it now`,
    { mutexIndex },
  );
}

/** Whether a wait on one primitive succeeded. Throws if it inherited a mutex. */
export function succeeded(core: Core, outcome: Outcome): boolean {
  if (outcome === INHERITED) throw abandoned(core, NONE);
  return outcome !== BUSY;
}

/** Takes the first available primitive and returns its index, or {@link NONE}. */
export function takeAny(cores: readonly Core[], holder: Holder, marks: readonly number[]): number {
  for (let index = 0; index < cores.length; index++) {
    const outcome = cores[index].take(holder, marks[index]);
    if (outcome === INHERITED) throw abandoned(cores[index], index);
    if (outcome !== BUSY) return index;
  }
  return NONE;
}

/** The order in which every thread takes these primitives, so that one of two rivals wins. */
export function takingOrder(cores: readonly Core[]): readonly Core[] {
  return cores.toSorted((a, b) => compareIds(a.header, b.header));
}

/**
 * Takes every primitive and returns null, or keeps none and returns one that is in the way.
 * `ordered` is the {@link takingOrder} of `cores`.
 */
export function takeAll(
  cores: readonly Core[],
  ordered: readonly Core[],
  holder: Holder,
): Core | null {
  // Looking first means that something is taken and put back only after a lost race.
  let obstacle = ordered.find((core) => !core.isReady(holder));
  if (obstacle !== undefined) return obstacle;
  const outcomes: Outcome[] = [];
  for (const core of ordered) {
    const outcome = core.take(holder, core.mark());
    if (outcome === BUSY) break;
    outcomes.push(outcome);
  }
  obstacle = ordered[outcomes.length] ?? ordered.find((core) => !core.confirm());
  if (obstacle !== undefined) {
    for (let index = outcomes.length - 1; index >= 0; index--) ordered[index].undo(outcomes[index]);
    return obstacle;
  }
  if (!outcomes.includes(INHERITED)) return null;
  const inherited = new Set(ordered.filter((_, index) => outcomes[index] === INHERITED));
  const index = cores.findIndex((core) => inherited.has(core));
  throw abandoned(cores[index], index);
}
