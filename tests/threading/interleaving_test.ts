import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { waitAll, waitAny, waitOne } from "../../threading/waiting/blocking_wait.ts";
import { THREAD } from "../../threading/state/core.ts";
import { EventCore } from "../../threading/state/event_core.ts";
import { createWords, DEPTH, Kind, SETTING, STATE, TOKEN } from "../../threading/state/layout.ts";
import { MutexCore } from "../../threading/state/mutex_core.ts";
import { SemaphoreCore } from "../../threading/state/semaphore_core.ts";
import { explore } from "./explorer.ts";

/** Each maker gives a function from a thread's number to its core for one shared primitive. */
function mutex({ share }, state = 0) {
  const words = share(Object.assign(createWords(Kind.Mutex), { [STATE]: state }), [
    STATE,
    TOKEN,
    DEPTH,
  ]);
  return (thread) => new MutexCore(words, { id: 4 + 2 * thread, token: 1 + thread }, 0);
}

function semaphore({ share }, count) {
  const source = Object.assign(createWords(Kind.Semaphore), { [STATE]: count, [SETTING]: 9 });
  const words = share(source, [STATE]);
  return () => new SemaphoreCore(words);
}

function event({ share }, kind, state = 0) {
  const words = share(Object.assign(createWords(kind), { [STATE]: state }), [STATE]);
  return () => new EventCore(words);
}

/** A critical section that notices company. */
function section({ share }) {
  const inside = share([0], [0]);
  return () => {
    assertEquals(Atomics.exchange(inside, 0, 1), 0, "two threads were inside");
    Atomics.exchange(inside, 0, 0);
  };
}

/** A blocking `waitAny`, whose relay sets up its watches one at a time. */
const any = ({ watch, sleep }, cores) =>
  waitAny(cores, Infinity, (_, values) => {
    cores.forEach((core, index) => watch(core.words, STATE, values[index]));
    sleep();
  });

const lock = (core) => waitOne(core, Infinity, core.mark());

const exclusion = (make, rounds) => (machine) => {
  const [coreFor, visit] = [make(machine), section(machine)];
  return {
    threads: rounds.map((count, thread) => () => {
      const core = coreFor(thread);
      for (let round = 0; round < count; round++) {
        machine.reached(`start ${round}`);
        lock(core);
        machine.reached(`inside ${round}`);
        visit();
        core.signal();
      }
    }),
  };
};

const SCENARIOS = {
  "Mutex, three threads": exclusion(mutex, [1, 1, 1]),
  "Mutex, two threads twice": exclusion(mutex, [2, 2]),
  "Semaphore, three threads": exclusion((machine) => semaphore(machine, 1), [1, 1, 1]),
  "AutoResetEvent, three threads": exclusion((m) => event(m, Kind.AutoResetEvent, 2), [1, 1, 1]),

  "Mutex, a waiter that is woken and never returns"(machine) {
    const coreFor = mutex(machine);
    const leave = (thread) => (machine.reached("inside"), coreFor(thread).signal());
    const locker = (thread) => () => (lock(coreFor(thread)), leave(thread));
    const quitter = () => coreFor(0).take(THREAD) ? leave(0) : coreFor(0).sleep(Infinity);
    return { threads: [quitter, locker(1), locker(2)] };
  },

  "Semaphore, three that only try"(machine) {
    const [core, visit] = [semaphore(machine, 1), section(machine)];
    const thread = () => waitOne(core(), 0, 0) && (visit(), core().signal());
    return { threads: [thread, thread, thread] };
  },

  "Mutex, abandoned"(machine) {
    const coreFor = mutex(machine, 2);
    const heir = (thread) => () => {
      let wasTold = false;
      try {
        lock(coreFor(thread));
      } catch (error) {
        if (error.name !== "AbandonedMutexError") throw error;
        wasTold = true;
      }
      coreFor(thread).signal();
      return wasTold;
    };
    return {
      threads: [heir(0), heir(1)],
      check: (told) => assertEquals(told.sort(), [false, true]),
    };
  },

  "Semaphore, two releases for two waiters"(machine) {
    const core = semaphore(machine, 0);
    const [waiter, releaser] = [() => lock(core()), () => core().signal()];
    return {
      threads: [waiter, waiter, releaser, releaser],
      check: (_, memory) => assertEquals(memory, [0]),
    };
  },

  "waitAny, beside a plain waiter"(machine) {
    const [a, b] = [semaphore(machine, 0), semaphore(machine, 0)];
    const chooser = () => {
      const index = any(machine, [a(), b()]);
      if (index === 1) b().signal();
      return index;
    };
    return {
      threads: [chooser, () => lock(b()), () => (b().signal(), a().signal())],
      check: ([index], memory) => assertEquals(memory.map((n) => Math.max(n, 0)), [index, 0]),
    };
  },

  "waitAny, two in opposite orders"(machine) {
    const [a, b] = [semaphore(machine, 0), event(machine, Kind.AutoResetEvent)];
    return {
      threads: [
        () => any(machine, [a(), b()]),
        () => any(machine, [b(), a()]),
        () => (a().signal(), b().signal()),
      ],
      check: ([first, second]) => assertEquals(first, second),
    };
  },

  "waitAll, two in opposite orders"(machine) {
    const [a, b, visit] = [mutex(machine), semaphore(machine, 1), section(machine)];
    const both = (cores) => {
      waitAll(cores, Infinity);
      visit();
      for (const core of cores) core.signal();
    };
    return { threads: [() => both([a(0), b()]), () => both([b(), a(1)])] };
  },

  "waitAll, putting back after a lost race"(machine) {
    const [a, b] = [semaphore(machine, 1), semaphore(machine, 1)];
    const use = (core) => () => (lock(core()), core().signal());
    return {
      threads: [() => (waitAll([a(), b()], Infinity), a().signal(), b().signal()), use(a), use(b)],
      check: (_, memory) => assertEquals(memory, [1, 1]),
    };
  },

  "waitAll, over events that are never set together"(machine) {
    const [a, b] = [2, 0].map((state) => event(machine, Kind.ManualResetEvent, state));
    const flip =
      () => (a().reset(), b().signal(), b().reset(), a().signal(), a().reset(), b().signal());
    return {
      threads: [() => waitAll([a(), b()], 0), flip],
      check: ([taken]) => assertEquals(taken, false),
    };
  },
};

/** Bugs, as changes to the atomics under the real code; each with a scenario that must show it. */
const BUGS = {
  "a compareExchange that is not atomic": [
    "Semaphore, three that only try",
    "two threads were inside",
    (atomics) => ({
      ...atomics,
      compareExchange(words, index, expected, value) {
        const old = atomics.load(words, index);
        if (old === expected) atomics.exchange(words, index, value);
        return old;
      },
    }),
  ],
  "a sleep that does not compare": ["Semaphore, three threads", "was lost", (atomics) => ({
    ...atomics,
    wait: (words, index) => atomics.wait(words, index, atomics.load(words, index)),
  })],
  "a release that wakes only one": ["waitAny, two in opposite orders", "was lost", (atomics) => ({
    ...atomics,
    notify: (words, index) => atomics.notify(words, index, 1),
  })],
};

describe("every interleaving", () => {
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    it(`is sound: ${name}`, () => {
      const states = explore(scenario);
      assert(states > 20, `only ${states} states`);
    });
  }

  for (const [bug, [name, message, plant]] of Object.entries(BUGS)) {
    it(`shows ${bug}`, () => {
      assertThrows(() => explore(SCENARIOS[name], plant), Error, message);
    });
  }
});
