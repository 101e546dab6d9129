import type { OptionCodec } from "../socket_tables.ts";

/** `struct linger`. */
export const LINGER: OptionCodec = {
  encode: (seconds) => Int32Array.of(Number(seconds >= 0), Math.max(seconds, 0)),
  decode: ([isOn, seconds]) => isOn === 0 ? -1 : seconds,
};
