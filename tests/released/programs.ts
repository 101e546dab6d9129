// @ts-nocheck: tests have no type annotations
// Runs the examples and documented programs of 0.1.0, unchanged, on the present code. The folders
// net/, sockets/ and threading/ lead the examples' imports there. `.ci/run released` runs this file.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { concat } from "@std/bytes";
import { describe, it } from "@std/testing/bdd";
import { runScript, startCommand, startScript } from "../../bench/support/processes.ts";
import { adapter, at, bytes, None, text } from "../sockets/adapters.ts";
import { is, skipIf } from "../support/skip.ts";
import { freshName } from "../threading/support.ts";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const example = (name) => pathOf(`examples/${name}.ts`);
const CONFIG = ["--config", pathOf("../../deno.json")];

/** A project that depends on this checkout, with a file for each documented program. */
function project() {
  const folder = fs.mkdtempSync(join(tmpdir(), "keelson-released-"));
  fs.mkdirSync(join(folder, "node_modules/@keelson"), { recursive: true });
  fs.symlinkSync(pathOf("../../"), join(folder, "node_modules/@keelson/core"), "junction");
  const blocks = fs.readFileSync(pathOf("docs/programs.md"), "utf8").matchAll(
    /^```ts\n(.*?)^```/gms,
  );
  const programs = [...blocks].map(([, source], index) => {
    const file = join(folder, `${index}.ts`);
    fs.writeFileSync(file, source);
    return file;
  });
  assertEquals(programs.length, 87);
  return { folder, programs, [Symbol.dispose]: () => fs.rmSync(folder, { recursive: true }) };
}

/** Starts a server, sends it one message, and gives its answer. */
async function ask(name, message, { args = [], protocol = "udp" } = {}) {
  await using server = startScript(example(name), { args: ["--port", 0, ...args] });
  const endPoint = at((await server.line()).match(/127\.0\.0\.1:\d+/)[0]);
  using client = adapter("native")[protocol]();
  await client.connectAsync(endPoint);
  await client.sendAsync(message);
  if (name === "begin_receive") return await server.ended;
  const buffer = new Uint8Array(512);
  return buffer.slice(0, await client.receiveAsync(buffer, None, AbortSignal.timeout(20_000)));
}

describe("The programs of 0.1.0", () => {
  it("pass the type check", skipIf(is.bun, "Bun checks no types"), async () => {
    using own = project();
    const examples = fs.readdirSync(pathOf("examples")).map((name) => pathOf(`examples/${name}`));
    const command = ["deno", "check", ...CONFIG, ...own.programs, ...examples];
    const { code, stderr } = await startCommand(command, { timeout: 180_000 }).ended;
    assertEquals(code, 0, stderr);
    for (const name of ["udp_echo.ts", "86.ts"]) assertStringIncludes(stderr, name);
  });

  it("in the docs run", async () => {
    using own = project();
    const options = { denoFlags: ["-A", ...CONFIG], cwd: own.folder };
    for (const program of own.programs) await runScript(program, options);
  });

  it("udp_echo, multicore_server and tcp_server echo", async () => {
    const hello = bytes("hello");
    assertEquals(text(await ask("udp_echo", hello)), "hello");
    assertEquals(text(await ask("multicore_server", hello, { args: ["--workers", 2] })), "hello");
    assertEquals(text(await ask("tcp_server", hello, { protocol: "tcp" })), "hello");
  });

  it("begin_receive prints a datagram, and quits", async () => {
    const { code, stdout } = await ask("begin_receive", bytes("quit"));
    assertEquals([code, stdout.endsWith(': "quit"\n')], [0, true]);
  });

  it("game_server moves a player", async () => {
    const state = await ask("game_server", Uint8Array.of(3, -4));
    assertEquals([...new Int32Array(state.buffer)].slice(1), [3, -4]);
  });

  it("dns_server answers from a hosts file", async () => {
    using own = project();
    const hosts = join(own.folder, "hosts");
    fs.writeFileSync(hosts, "192.0.2.7 a.test\n");
    const header = Uint8Array.of(0, 9, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0);
    const query = concat([header, bytes("\x01a\x04test\0\0\x01\0\x01")]);
    const answer = await ask("dns_server", query, { args: ["--hosts", hosts] });
    assertEquals([...answer.slice(-4)], [192, 0, 2, 7]);
  });

  it("semaphore_pool lets all of its threads end", async () => {
    assert((await runScript(example("semaphore_pool"))).endsWith("All threads have ended.\n"));
  });

  it("single_instance turns a second copy away", async () => {
    using fresh = freshName();
    const start = (seconds) =>
      startScript(example("single_instance"), { args: [seconds, fresh.name] });
    await using first = start(30);
    assertEquals(await first.line(), "This is the only copy.");
    assertEquals((await start(0).ended).stdout, "Another copy is running.\n");
  });
});
