// Stands in for `@std/testing/bdd` under `npm test`, where `jsr:` does not resolve.
import * as runner from "node:test";

// Both take (name, body) or (name, { ignore, reason }, body).
const adapt = (register) => (name, options, body?) => {
  const skip = options.ignore === true;
  // Neither runner shows why it skips.
  if (skip && options.reason) console.log(`Skipping "${name}": ${options.reason}`);
  register(name, { skip }, body ?? options);
};

export const describe = adapt(runner.describe);
export const it = adapt(runner.it);
