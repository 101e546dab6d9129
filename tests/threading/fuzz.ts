// @ts-nocheck: tests have no type annotations
// Misuses the API on one thread: wrong arguments, wrong orders, closed objects, aborted waits.
// Every call must return or throw a documented error, every wait must settle, and a mutex must
// never have two holders.
import * as threading from "../../threading/mod.ts";
import { whyNoSystem } from "../../internal/system/select.ts";
import { TimeSpan } from "../../time/mod.ts";
import { seededRandom } from "../support/random.ts";

const { AutoResetEvent, ManualResetEvent, Mutex, Semaphore, SpinLock, Thread, WaitHandle } =
  threading;
const TYPES = [Mutex, Semaphore, SpinLock, ManualResetEvent, AutoResetEvent];
const DOCUMENTED = [
  TypeError,
  RangeError,
  ...Object.values(threading).filter((type) => type.prototype instanceof Error),
];
const JUNK = [null, NaN, -2, 1n, "1", "a/b", {}, [], [null], Symbol(), () => {}, new Date(NaN)];
const ABORTED = new EvalError("aborted");

function checkError(error, call) {
  if (error === ABORTED) return;
  // The engine's own TypeErrors say "Cannot read", "Cannot convert" and so on.
  const isOurs = /^Cannot [^]*: /.test(error?.message) && !/^Cannot read prop/.test(error.message);
  if (isOurs && DOCUMENTED.some((type) => error instanceof type)) return;
  throw new Error(`${call} failed with an undocumented error: ${error}`, { cause: error });
}

async function episode(random) {
  const name = `fuzz-${crypto.randomUUID()}`;
  const pool = [new Mutex(), new Semaphore(1, 2), ...TYPES.map((type) => new type())];
  const controller = new AbortController();
  const pending = [];
  const guards = [];
  const faults = [];

  const often = (value) => random.chance(0.85) ? value : random.pick(JUNK);
  const one = () => often(random.pick(pool));
  const some = () => often(Array.from({ length: random.below(4) }, one));
  // A blocking wait with no end would be a hang that the caller asked for.
  const brief = () => often(random.pick([0, 0, 0.01, TimeSpan.Zero]));
  const timeout = () => random.pick([brief(), 1, -1, Infinity, 2 ** 53, undefined]);
  const signal = () => random.pick([undefined, often(controller.signal)]);
  const count = () => often(random.below(3));
  const aName = () => random.pick([name, name, "", "x".repeat(129), null, 1, "a/b", "..", "a\\"]);

  const methods = {
    waitOne: () => [brief()],
    waitOneAsync: () => [timeout(), signal()],
    acquireAsync: () => [signal()],
    tryLock: () => [],
    tryLockFor: () => [brief()],
    tryLockUntil: () => [often(new Date(0))],
    releaseMutex: () => [],
    release: () => [count()],
    set: () => [],
    reset: () => [],
    tryEnter: () => [brief()],
    exit: () => [often(false)],
    equals: () => [one()],
    compareTo: () => [one()],
  };
  const statics = [
    () => WaitHandle.waitAll(some(), brief()),
    () => WaitHandle.waitAny(some(), random.pick([0, -2, null])),
    () => WaitHandle.signalAndWait(one(), one(), brief()),
    () => WaitHandle.waitAllAsync(some(), timeout(), signal()),
    () => WaitHandle.waitAnyAsync(some(), timeout(), signal()),
    () => WaitHandle.signalAndWaitAsync(one(), one(), timeout(), signal()),
    () => random.pick(TYPES).fromHandle(often(random.pick(pool).handle)),
    () => new (random.pick(TYPES))(random.pick(JUNK)),
    () => new Mutex({ name: aName(), initiallyOwned: often(false) }),
    () => new Semaphore(count(), count(), often({ name: aName() })),
    () =>
      random.pick([Mutex, Semaphore])[random.pick(["openExisting", "tryOpenExisting"])](aName()),
    () => random.pick([Mutex, Semaphore]).unlink(aName()),
    () => random.chance(0.3) && random.pick(pool).close(),
    () => random.chance(0.2) && controller.abort(ABORTED),
    () => guards.length > 0 && release(random.pick(guards)),
    () => Thread.start(random.pick(JUNK)),
    () => Thread.sleep(brief()),
    () => Thread.joinAll(random.pick(JUNK), brief()),
  ];

  function release(entry) {
    entry.isHeld = false;
    entry.guard.close();
  }

  function keep(result, target) {
    if (result instanceof WaitHandle || result instanceof SpinLock) pool.push(result);
    else if (result?.close !== undefined) {
      if (target instanceof Mutex && guards.some((g) => g.isHeld && g.target.equals(target))) {
        faults.push(new Error("two guards held one mutex"));
      }
      guards.push({ guard: result, target, isHeld: true });
    }
  }

  for (let step = 0; step < 60; step++) {
    const target = random.pick(pool);
    const method = random.pick(Object.keys(methods).filter((key) => key in target));
    const action = random.chance(0.5) ? random.pick(statics) : null;
    const call = action ?? `${target}.${method}`;
    try {
      const result = action ? action() : target[method](...methods[method]());
      if (!(result instanceof Promise)) keep(result, target);
      else {
        const checked = result.then((value) => keep(value, target), (e) => checkError(e, call));
        pending.push(checked.catch((fault) => faults.push(fault)));
      }
    } catch (error) {
      checkError(error, call);
    }
    if (random.chance(0.3)) await null;
  }

  // A named mutex that stayed owned would stay mapped.
  for (const primitive of pool) {
    try {
      while (primitive instanceof Mutex) primitive.unlock();
    } catch (error) {
      checkError(error, "unlock");
    }
    primitive.close();
  }
  let timer;
  await Promise.race([
    Promise.all(pending),
    new Promise((_, reject) => timer = setTimeout(reject, 20_000, new Error("a wait hung"))),
  ]).finally(() => clearTimeout(timer));
  for (const entry of guards) {
    try {
      release(entry);
    } catch (error) {
      checkError(error, "a guard");
    }
  }
  if (whyNoSystem() === null) Mutex.unlink(name) || Semaphore.unlink(name);
  if (faults.length > 0) throw faults[0];
}

export async function fuzz(seed: number, rounds: number): Promise<void> {
  const random = seededRandom(seed);
  for (let round = 0; round < rounds; round += 60) await episode(random);
}
