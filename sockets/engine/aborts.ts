// One abort listener for each signal, however many operations wait on it. The runtimes search their
// list of listeners on each change, so a signal that a whole server shares would slow every call.

export interface Abortable {
  /** Must call {@link unwatchSignal}. */
  onAbort(): void;
}

class Watchers extends Set<Abortable> {
  handleEvent(): void {
    for (const watcher of this) watcher.onAbort();
  }
}

const watchersOf = new WeakMap<AbortSignal, Watchers>();

export function watchSignal(signal: AbortSignal, watcher: Abortable): void {
  let watchers = watchersOf.get(signal);
  if (watchers === undefined) watchersOf.set(signal, watchers = new Watchers());
  if (watchers.size === 0) signal.addEventListener("abort", watchers);
  watchers.add(watcher);
}

export function unwatchSignal(signal: AbortSignal, watcher: Abortable): void {
  const watchers = watchersOf.get(signal)!;
  watchers.delete(watcher);
  // On Deno, a listener makes the timer of `AbortSignal.timeout` keep the process alive.
  if (watchers.size === 0) signal.removeEventListener("abort", watchers);
}
