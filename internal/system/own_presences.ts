// `deno run --watch` starts a program again on the same system thread, and gives no notice if the last
// run crashed. A presence that this thread holds is left over from such a run unless it is listed here.
import process from "node:process";
import { isDeno } from "./platform.ts";

/** On `process`, which every copy of the library in one run sees. */
const KEY = Symbol.for("keelson.presences");

export const canHaveLeftOvers: boolean = isDeno;

function listed(): Set<number> {
  return (process as { [KEY]?: Set<number> })[KEY] ??= new Set();
}

export function listPresence(id: number): void {
  listed().add(id);
}

/** Whether a presence that this system thread holds belongs to a program that has ended. */
export function isLeftOver(id: number): boolean {
  return canHaveLeftOvers && !listed().has(id);
}
