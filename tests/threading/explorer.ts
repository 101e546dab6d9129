// Runs the library's own wait code through every interleaving of a few threads.
//
// It replaces the global `Atomics`. A thread is an ordinary function: to advance it by one step, the
// explorer runs it again from the start, answers each earlier memory access from the thread's log,
// performs the next one, and throws at the one after. With two threads, plain reads and writes are
// steps too. With more, they go with the atomic step before them, which keeps the search small.

const PAUSE = Symbol("pause");

function keyOf({ memory, threads }) {
  const parts = threads.map(({ result, label, log, from, watches, asleep, rung }) =>
    result !== undefined ? `=${result}` : `${label}/${log.slice(from)}/${watches}/${asleep}/${rung}`
  );
  return `${memory}|${parts.join("|")}`;
}

/**
 * `scenario(machine)` gets the operations below and returns `{ threads, check }`:
 * the thread functions, and a check of their results and the final words.
 * Returns the number of states. Throws on a failed check, or if threads are left asleep.
 */
export function explore(scenario, plant = (atomics) => atomics) {
  let state, self, position, hasStepped;

  const step = (act, isFree = false) => {
    const { log } = state.threads[self];
    if (position < log.length) return log[position++];
    if (hasStepped && !isFree) throw PAUSE;
    hasStepped ||= !isFree;
    log.push(act());
    return log[position++];
  };
  const plain = (act) => step(act, threads.length > 2);
  const places = new WeakMap();
  const at = (words, index) => places.get(words) + Number(index);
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
    load: (words, index) => step(() => state.memory[at(words, index)]),
    exchange: (words, index, value) =>
      step(() => state.memory.splice(at(words, index), 1, value)[0]),
    compareExchange: (words, index, expected, value) =>
      step(() => {
        const old = state.memory[at(words, index)];
        if (old === expected) write(at(words, index), value);
        return old;
      }),
    wait: (words, index, value) =>
      step(() => {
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
  const { threads, check } = scenario({
    /** Puts a copy of these words under the explorer. Only the `live` ones ever change. */
    share(source, live) {
      const base = initial.length;
      initial.push(...live.map((index) => source[index]));
      const slot = (index) => live.indexOf(Number(index));
      const words = new Proxy({}, {
        get: (_, key) => slot(key) < 0 ? source[key] : plain(() => state.memory[base + slot(key)]),
        set: (_, key, value) => plain(() => write(base + slot(key), value) ?? true),
      });
      places.set(words, base - live[0]); // Atomics are used on the first live word only.
      return words;
    },
    /** Says that the thread's future depends only on `label`, so that paths to here can merge. */
    reached: (label) => void Object.assign(state.threads[self], { label, from: position }),
    watch,
    sleep,
  });

  const start = {
    memory: initial,
    threads: threads.map(() => ({ log: [], watches: [], asleep: false, rung: false })),
  };
  const seen = new Set();
  const real = globalThis.Atomics;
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
        [position, hasStepped] = [0, false];
        try {
          Object.assign(state.threads[self], { result: threads[self]() ?? null });
        } catch (error) {
          if (error !== PAUSE) throw error;
        }
        const key = keyOf(state);
        if (seen.size !== seen.add(key).size) pending.push(state);
      }
    }
  } finally {
    globalThis.Atomics = real;
  }
  return seen.size;
}
