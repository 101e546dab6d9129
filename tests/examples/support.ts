import { startScript } from "../../bench/support/processes.ts";
import { IPEndPoint } from "../../net/mod.ts";

/** Starts a server example on a free port, as its header says to, and waits until it is ready. */
export async function startExample(file, args = [], denoFlags = ["-A"]) {
  const script = new URL(`../../examples/${file}`, import.meta.url);
  const child = startScript(script, { args: ["--port", 0, ...args], denoFlags });
  const ready = await child.line();
  return { ...child, ready, endPoint: IPEndPoint.parse(ready.match(/127\.0\.0\.1:\d+/)[0]) };
}
