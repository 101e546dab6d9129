import process from "node:process";
import { isInstalled } from "../../bench/support/processes.ts";

/** Options for a test that runs `program`. Without it the test is skipped, or in CI fails. */
export function needs(program) {
  const ignore = !isInstalled(program) && !process.env.KEELSON_REQUIRE_TOOLS;
  if (ignore) console.log(`Skipping a test: ${program} is not installed`);
  return { ignore };
}
