// Sleeping on a word of a mapped file, where the system has no call for it.
import { sleep } from "../clock.ts";
import type { LockSystem } from "./lock_system.ts";

/** Short at first, for a lock that is held briefly, and then long enough to cost nothing. */
const PAUSES = [0.1, 0.4, 1, 2, 4, 4, 8];

export const polledWait: Pick<LockSystem, "wait" | "wake"> = {
  wait(word, value, milliseconds) {
    for (let turn = 0; turn < PAUSES.length && milliseconds > 0; turn++) {
      if (Atomics.load(word, 0) !== value) return;
      sleep(Math.min(PAUSES[turn], milliseconds));
      milliseconds -= PAUSES[turn];
    }
  },
  wake() {},
};
