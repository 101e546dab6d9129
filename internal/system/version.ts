// The oldest runtimes that sockets and locks work on. Older ones hang or lose data with no error.
import { NotSupportedError } from "../../errors.ts";

interface Globals {
  Bun?: { version: string };
  Deno?: { version: { deno: string } };
}

const OLDEST = { Deno: [2, 5], Bun: [1, 3] };

/** Why this version of a runtime will not do, in words that follow a colon; null if it will. */
export function whyTooOld(runtime: keyof typeof OLDEST, version: string): string | null {
  const [major, minor] = version.split(".").map((part) => parseInt(part, 10));
  const oldest = OLDEST[runtime];
  return major < oldest[0] || (major === oldest[0] && minor < oldest[1])
    ? `it needs ${runtime} ${oldest.join(".")} or later, and this is ${runtime} ${version}`
    : null;
}

const { Bun, Deno } = globalThis as Globals;
const obstacle = Bun !== undefined
  ? whyTooOld("Bun", Bun.version)
  : Deno !== undefined
  ? whyTooOld("Deno", Deno.version.deno)
  : null;

/** Throws `NotSupportedError` on a Deno or Bun that is too old. `action` follows "Cannot". */
export function checkRuntimeVersion(action: string): void {
  if (obstacle !== null) throw new NotSupportedError(`Cannot ${action}: ${obstacle}`);
}
