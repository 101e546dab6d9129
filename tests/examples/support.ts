// @ts-nocheck: tests have no type annotations
import process from "node:process";
import { assertEquals } from "@std/assert";
import { startScript } from "../../bench/support/processes.ts";
import { IPEndPoint } from "../../net/mod.ts";
import { is, skipIf } from "../support/skip.ts";

export const example = (file) => new URL(`../../examples/${file}`, import.meta.url);
export const withSignals = skipIf(is.windows, "a test cannot press Ctrl-C on Windows");

/** Sends a signal, and asserts that the program then ends by itself, and quietly. */
export async function assertStopsCleanly(child, signal = "SIGINT") {
  process.kill(child.pid, signal); // After its own `kill`, Deno reports the signal whatever happens.
  const ended = await child.ended;
  assertEquals([ended.code, ended.signal, ended.stderr], [0, null, ""]);
}

/** Starts a server example on a free port, as its header says to, and waits until it is ready. */
export async function startExample(file, args = [], denoFlags = ["-A"]) {
  const child = startScript(example(file), { args: ["--port", 0, ...args], denoFlags });
  const ready = await child.line();
  return { ...child, ready, endPoint: IPEndPoint.parse(ready.match(/127\.0\.0\.1:\d+/)[0]) };
}
