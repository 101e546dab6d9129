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

// Deno 2.5 starts all tests of a group at once.
let previous = Promise.resolve();
const inTurn = (body) =>
  globalThis.Deno === undefined ? body : (context) => {
    const test = previous.then(() => body(context));
    previous = test.catch(() => {});
    return test;
  };

export const describe = adapt(runner.describe);
export const it = adapt(
  Object.assign((name, body) => runner.it(name, inTurn(body)), { skip: runner.it.skip }),
);
