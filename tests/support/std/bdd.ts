// Stands in for `@std/testing/bdd` under `npm test`, where `jsr:` does not resolve.
import * as runner from "node:test";

// Both take (name, body) or (name, { ignore }, body).
const adapt = (register) => (name, options, body?) =>
  void register(name, { skip: options.ignore === true }, body ?? options);

export const describe = adapt(runner.describe);
export const it = adapt(runner.it);
