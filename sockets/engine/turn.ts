// One turn of the event loop, and whether anyone else had an immediate in it.
import { setImmediate } from "../../internal/clock.ts";

/** Neither runtime tells of other immediates. Bun numbers them, and Deno links them. */
interface Immediate {
  _idlePrev?: object | null;
  _idleNext?: object | null;
}

export class Turn {
  /** False if others had, or may have had, an immediate in the last turn. */
  wasEmpty = true;
  /** False once an immediate has proved to be a timer of a millisecond, as in Deno 2.5. */
  isQuick = true;
  readonly #onImmediate: () => void;
  #immediate: Immediate | null = null;
  #lastId = 0;

  constructor(onTurn: () => void) {
    this.#onImmediate = () => {
      this.wasEmpty = this.#wasAlone(this.#immediate!);
      this.#immediate = null; // It holds those that it is linked to.
      onTurn();
    };
  }

  request(): void {
    this.#immediate = setImmediate(this.#onImmediate) as Immediate;
  }

  #wasAlone(immediate: Immediate): boolean {
    if (immediate._idlePrev !== undefined) return !immediate._idlePrev && !immediate._idleNext;
    const id = Number(immediate);
    this.isQuick = !Number.isNaN(id);
    const hasGap = id > this.#lastId + 1;
    this.#lastId = id;
    return !hasGap;
  }
}
