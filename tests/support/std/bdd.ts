// @ts-nocheck: tests have no type annotations
// Stands in for `@std/testing/bdd` under `npm test`, where `jsr:` does not resolve.
import * as runner from "node:test";

// Both take (name, body) or (name, { ignore, reason }, body).
const adapt = (register) => (name, options, body?) => {
  if (!options.ignore) return void register(name, body ?? options);
  // Neither runner shows why it skips, and Bun 1.3 takes no notice of `{ skip: true }`.
  if (options.reason) console.log(`Skipping "${name}": ${options.reason}`);
  register.skip(name, () => {});
};

export const describe = adapt(runner.describe);
export const it = adapt(runner.it);
