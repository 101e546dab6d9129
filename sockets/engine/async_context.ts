// Carries the AsyncLocalStorage context of a call to its callback. Promises do that by themselves.
//
// The public way is a snapshot, which is garbage. So Deno's own accessors are used where they
// exist. Bun has none: there a call made from a callback shares that callback's snapshot, until the
// program is seen to use a context.
import process from "node:process";

/** A captured context. */
export type AsyncContext = unknown;

type Snapshot = (callback: () => void) => void;

interface Accessors {
  getAsyncContext(): AsyncContext;
  setAsyncContext(context: AsyncContext): void;
}

function findAccessors(): Accessors | null {
  const deno = (globalThis as { Deno?: unknown }).Deno as
    | { internal: symbol; [key: symbol]: { core?: Partial<Accessors> } | undefined }
    | undefined;
  const core = deno?.[deno.internal]?.core;
  return core?.getAsyncContext && core.setAsyncContext ? core as Accessors : null;
}

const accessors = findAccessors();
let takeSnapshot: (() => Snapshot) | undefined;
/** The snapshot that the running callback was entered with. */
let entered: Snapshot | null = null;
let isContextUsed = false;

/** Wraps the methods that change or read a context. The first call of any puts them all back. */
function noticeFirstUse(methods: [prototype: object, name: string][]): void {
  const restores = methods.map(([prototype, name]) => {
    const method = Reflect.get(prototype, name);
    if (typeof method !== "function") return () => {};
    function notice(this: unknown, ...args: unknown[]): unknown {
      isContextUsed = true;
      for (const restore of restores.splice(0)) restore();
      return method.apply(this, args);
    }
    isContextUsed ||= !Reflect.set(prototype, name, notice);
    return () => Reflect.get(prototype, name) === notice && Reflect.set(prototype, name, method);
  });
}

function loadSnapshots(): () => Snapshot {
  const { AsyncLocalStorage, AsyncResource } = process.getBuiltinModule("node:async_hooks");
  const storage = AsyncLocalStorage.prototype;
  noticeFirstUse([
    [storage, "run"],
    [storage, "enterWith"],
    [storage, "getStore"],
    [AsyncResource.prototype, "runInAsyncScope"],
  ]);
  return () => AsyncLocalStorage.snapshot();
}

/** The context that the caller runs in. */
export function captureContext(): AsyncContext {
  if (accessors !== null) return accessors.getAsyncContext();
  return entered !== null && !isContextUsed ? entered : (takeSnapshot ??= loadSnapshots())();
}

/** Calls back in a context from {@link captureContext}. */
export function runInContext(context: AsyncContext, callback: () => void): void {
  const outer = accessors === null ? entered : accessors.getAsyncContext();
  try {
    if (accessors === null) return (entered = context as Snapshot)(callback);
    accessors.setAsyncContext(context);
    callback();
  } finally {
    if (accessors === null) entered = outer as Snapshot | null;
    else accessors.setAsyncContext(outer);
  }
}
