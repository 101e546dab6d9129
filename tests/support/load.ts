// @ts-nocheck: tests have no type annotations
import process from "node:process";

/** Set by tests/soak.ts, which runs the threading tests that import this once more. */
export const isSoak = process.env.KEELSON_SOAK === "1";

/** The length of a long load: whole in the soak, and a tenth of that in the suite. */
export const load = (rounds) => isSoak ? rounds : rounds / 10;
