// Runs commands and reports checks.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { type Ended, startCommand } from "../../bench/support/processes.ts";

export const checkout = fileURLToPath(new URL("../../", import.meta.url));
export const scratch = realpathSync(mkdtempSync(join(tmpdir(), "keelson-install-")));
export const tally = { passed: 0, failed: 0 };

const ENV = {
  PATH: join(checkout, "node_modules/.bin") + delimiter + process.env.PATH,
  // Empty caches, so that nothing works only because of an earlier run.
  DENO_DIR: join(scratch, "deno-cache"),
  BUN_INSTALL_CACHE_DIR: join(scratch, "bun-cache"),
  DO_NOT_TRACK: "1",
};

export function readText(...path: string[]): string {
  return readFileSync(join(...path), "utf8");
}

/** Runs a command to its end. It goes through `env`, or Deno would add -A to its own. */
export function attempt(cwd: string, command: string[], env = {}): Promise<Ended> {
  const options = { cwd, prefix: ["env"], env: { ...ENV, ...env }, timeout: 150_000 };
  return startCommand(command, options).ended;
}

/** Runs a command that must succeed, and gives its standard output. */
export async function run(cwd: string, command: string[], env = {}): Promise<string> {
  const { code, signal, stdout, stderr } = await attempt(cwd, command, env);
  if (code === 0) return stdout.trim();
  throw new Error(`${command.join(" ")} ended with ${signal ?? code}:\n${stdout}${stderr}`);
}

/** Makes a project outside the checkout from the files of consumer/, and the given JSON files. */
export function createProject(name: string, manifests: Record<string, object>): string {
  const folder = join(scratch, name);
  mkdirSync(folder);
  cpSync(fileURLToPath(new URL("./consumer", import.meta.url)), folder, { recursive: true });
  for (const [file, value] of Object.entries(manifests)) {
    writeFileSync(join(folder, file), JSON.stringify(value));
  }
  return folder;
}

/** Reports one check, and says whether it passed. */
export async function check(name: string, body: () => unknown): Promise<boolean> {
  try {
    await body();
    console.log(`ok      ${name}`);
    tally.passed++;
    return true;
  } catch (error) {
    console.log(`FAILED  ${name}\n${(error as Error).message.replace(/^/gm, "        ")}`);
    tally.failed++;
    return false;
  }
}
