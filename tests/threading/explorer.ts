// @ts-nocheck: tests have no type annotations
// Runs the library's own wait code through every interleaving of a few threads.
//
// It replaces the global `Atomics`. A thread is an ordinary function: to advance it by one step, the
// explorer runs it again from the start, answers each earlier memory access from the thread's log,
// performs the next one, and throws at the one after. With two threads, plain reads and writes are
// steps too. With more, they go with the atomic step before them, which keeps the search small.
// Time stands still, unless the scenario has a `clock`: a function of how often a thread has read it.
import { clock } from "../../threading/waiting/clock.ts";

const MOST_STATES = 100_000;
const PAUSE = Symbol("pause");

function keyOf({ memory, threads }) {
  const parts = threads.map(({ result, label, log, from, watches, asleep, rung }) =>
    result !== undefined ? `=${result}` : `${label}/${log.slice(from)}/${watches}/${asleep}/${rung}`
  );
  return `${memory}|${parts.join("|")}`;
}

/**
 * `scenario(machine)` gets the operations below and returns `{ threads, check, clock, timesOut }`:
 * the thread functions, and a check of their results and the final words.
 * With `timesOut`, a sleep that has a timeout ends at once; otherwise it needs a wake-up too.
 * Returns the number of states. Throws on a failed check, or if threads are left asleep.
 */
export function explore(scenario, plant = (atomics) => atomics) {
  let state, self, position, hasStepped, isPaused, readings;

  const step = (act, isFree = false) => {
    const { log } = state.threads[self];
    if (position < log.length) return log[position++];
    // Once paused, the `finally` blocks on the way out must do nothing.
    if ((isPaused ||= hasStepped && !isFree)) throw PAUSE;
    hasStepped ||= !isFree;
    log.push(act());
    return log[position++];
  };
  const plain = (act) => step(act, threads.length > 2);
  const places = new WeakMap();
  const at = (words, index) => places.get(words)(index);
  const write = (address, value) => void (state.memory[address] = value);

  /** Adds a watch for this thread if the word has the value, and otherwise rings its bell. */
  const watch = (words, index, value) =>
    step(() => {
      const thread = state.threads[self];
      if (state.memory[at(words, index)] === value) thread.watches.push(at(words, index));
      else thread.rung = true;
      return 0;
    });
  /** Sleeps until a watch is notified. */
  const sleep = () =>
    step(() => {
      const thread = state.threads[self];
      thread.asleep = !thread.rung;
      if (thread.rung) Object.assign(thread, { rung: false, watches: [] });
      return 0;
    });

  const atomics = plant({
    load: (words, index) =>
      at(words, index) < 0 ? words[index] : step(() => state.memory[at(words, index)]),
    and: (words, index, mask) =>
      step(() =>
        state.memory.splice(at(words, index), 1, state.memory[at(words, index)] & mask)[0]
      ),
    exchange: (words, index, value) =>
      step(() => state.memory.splice(at(words, index), 1, value)[0]),
    compareExchange: (words, index, expected, value) =>
      step(() => {
        if (at(words, index) < 0) throw new Error(`word ${index} is not live`);
        const old = state.memory[at(words, index)];
        if (old === expected) write(at(words, index), value);
        return old;
      }),
    wait: (words, index, value, timeout = Infinity) =>
      // A sleep of under a millisecond is a pause, for which nobody owes a wake-up.
      timeout < 1 || (timesOut && timeout < Infinity) ? 0 : step(() => {
        if (state.memory[at(words, index)] !== value) return 0;
        Object.assign(state.threads[self], { asleep: true, watches: [at(words, index)] });
        return 0;
      }),
    notify: (words, index, most = Infinity) =>
      step(() => {
        const woken = state.threads.filter(({ watches }) => watches.includes(at(words, index)));
        for (const thread of woken.slice(0, most)) {
          Object.assign(thread, { rung: !thread.asleep, asleep: false, watches: [] });
        }
        return 0;
      }),
    pause() {},
  });

  const initial = [];
  const { threads, check, timesOut, clock: time = () => 0 } = scenario({
    /** Puts a copy of these words under the explorer. Only the `live` ones ever change. */
    share(source, live) {
      const base = initial.length;
      initial.push(...live.map((index) => source[index]));
      const slot = (index) => live.indexOf(Number(index));
      const words = new Proxy({}, {
        get: (_, key) => slot(key) < 0 ? source[key] : plain(() => state.memory[base + slot(key)]),
        set: (_, key, value) => plain(() => write(base + slot(key), value) ?? true),
      });
      places.set(words, (index) => slot(index) < 0 ? -1 : base + slot(index));
      return words;
    },
    /** Says that the thread's future depends only on `label`, so that paths to here can merge. */
    reached(label) {
      Object.assign(state.threads[self], { label, from: position });
      readings = 0;
    },
    watch,
    sleep,
  });

  const start = {
    memory: initial,
    threads: threads.map(() => ({ log: [], watches: [], asleep: false, rung: false })),
  };
  const seen = new Set();
  const [real, now] = [globalThis.Atomics, clock.now];
  clock.now = () => time(readings++);
  globalThis.Atomics = atomics;
  try {
    for (const pending = [start]; pending.length > 0;) {
      const from = pending.pop();
      const runnable = [...threads.keys()].filter((index) =>
        !from.threads[index].asleep && !("result" in from.threads[index])
      );
      if (runnable.length === 0) {
        if (from.threads.some(({ asleep }) => asleep)) throw new Error("a wake-up was lost");
        check?.(from.threads.map(({ result }) => result), from.memory);
      }
      for (self of runnable) {
        state = {
          memory: [...from.memory],
          threads: from.threads.map((thread, index) =>
            index === self
              ? { ...thread, log: [...thread.log], watches: [...thread.watches] }
              : { ...thread }
          ),
        };
        [position, hasStepped, isPaused, readings] = [0, false, false, 0];
        try {
          Object.assign(state.threads[self], { result: threads[self]() ?? null });
        } catch (error) {
          if (error !== PAUSE) throw error;
        }
        if (seen.size > MOST_STATES) throw new Error("too many states: a wait may be spinning");
        const key = keyOf(state);
        if (seen.size !== seen.add(key).size) pending.push(state);
      }
    }
  } finally {
    globalThis.Atomics = real;
    clock.now = now;
  }
  return seen.size;
}
