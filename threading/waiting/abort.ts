// One listener for each AbortSignal, however many waits share it. A runtime searches a signal's
// listeners at every addition and removal, which would make a crowd of waits quadratic.
import { keepAlive, letExit } from "./clock.ts";

export interface Abortable {
  abort(reason: unknown): void;
}

const crowds = new WeakMap<AbortSignal, Set<Abortable>>();

function onAbort(this: AbortSignal): void {
  for (const member of crowds.get(this) ?? []) member.abort(this.reason);
}

export function listen(signal: AbortSignal, member: Abortable): void {
  let crowd = crowds.get(signal);
  if (crowd === undefined) crowds.set(signal, crowd = new Set());
  if (crowd.size === 0) {
    signal.addEventListener("abort", onAbort);
    keepAlive(); // On Bun, the timer of `AbortSignal.timeout` does not.
  }
  crowd.add(member);
}

export function stopListening(signal: AbortSignal, member: Abortable): void {
  const crowd = crowds.get(signal)!;
  crowd.delete(member);
  if (crowd.size !== 0) return;
  signal.removeEventListener("abort", onAbort);
  letExit();
}
