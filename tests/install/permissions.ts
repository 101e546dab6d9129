// Holds the table of permissions in docs/install.md to what Deno does.
import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, check, checkout, readText, run } from "./support.ts";

/** For each row of the table: the probe of consumer/probe.ts, and what it prints. */
const PROBES: Record<string, [string, string]> = {
  "Imports, values, formatting, unnamed locks": ["values", "::1 a -1"],
  "UDP and TCP on the runtime adapter": ["ip", "node, 1 byte on deno"],
  "The same, with UDP on `Deno.listenDatagram`": ["ip", "deno, 1 byte on deno"],
  "Unix sockets on the runtime adapter": ["unix", "1 byte on deno"],
  "Any socket on the native adapter": [
    "all",
    "native with its thread, 1 byte on native, 1 byte on native",
  ],
  "`Dns.getHostAddressesAsync`": ["dns", "127.0.0.1"],
  "Interface names, as in `fe80::1%eth0`": ["zone", "fe80::1%7"],
  "`Thread.start` of a local module": ["thread", "2000"],
  "Named mutexes and semaphores": ["named", "true"],
};

function documentedFlags(): Map<string, string[]> {
  const section = readText(checkout, "docs/install.md").split("\n## Permissions\n")[1];
  const rows = section.split("\n## ")[0].split("\n").filter((line) => line.startsWith("|"));
  return new Map(
    rows.slice(2).map((row) => {
      const [, use, flags] = row.split("|");
      return [use.trim(), flags.match(/--[^\s`]+/g) ?? []];
    }),
  );
}

/**
 * Runs a script on Deno, which must ask for no kind of permission beyond `flags`. With no terminal a
 * refusal can pass unseen, where a user would get a prompt; Deno's audit log shows it.
 */
export async function runWithOnly(cwd: string, flags: string[], script: string[]): Promise<string> {
  const log = join(cwd, "audit.jsonl");
  writeFileSync(log, "");
  const output = await run(cwd, ["deno", "run", ...flags, ...script], {
    DENO_AUDIT_PERMISSIONS: log,
  });
  const asked = readText(log).split("\n").filter(Boolean).map((line) => JSON.parse(line));
  const isGranted = (kind: string) => flags.some((flag) => flag.startsWith(`--allow-${kind}`));
  const beyond = asked.map((entry) => entry.permission).filter((kind) => !isGranted(kind));
  assert.deepEqual(beyond, [], `${script.join(" ")} asked for more permissions: ${beyond}`);
  return output;
}

export async function checkPermissions(project: string): Promise<void> {
  const table = documentedFlags();
  await check("permissions: each documented set has a probe", () => {
    assert.deepEqual([...table.keys()], Object.keys(PROBES));
  });
  const socketFile = join(project, "app.sock");
  for (const [use, [probe, expected]] of Object.entries(PROBES)) {
    const HOST = probe === "dns" ? "localhost" : "127.0.0.1";
    const values: Record<string, string> = { HOST, PATH: socketFile, MODULE: "count.ts" };
    const flags = (table.get(use) ?? []).map((flag) => flag.replace(/[A-Z]{4,}/, (x) => values[x]));
    await check(`permissions: ${use}`, async () => {
      rmSync(socketFile, { force: true });
      assert.equal(await runWithOnly(project, flags, ["probe.ts", probe]), expected);
      for (const flag of flags) {
        rmSync(socketFile, { force: true });
        const fewer = flags.filter((other) => other !== flag);
        const { stdout } = await attempt(project, ["deno", "run", ...fewer, "probe.ts", probe]);
        assert.notEqual(stdout.trim(), expected, `It works without ${flag}`);
      }
    });
  }
}
