// Turns a runtime's errors into ours. Both runtimes put the POSIX name in `code`.
import { NotSupportedError } from "../../../errors.ts";
import { isDeno } from "../../../internal/system/platform.ts";
import { socketError } from "../failure.ts";
import type { Request } from "../request.ts";

export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : "UNKNOWN";
}

/** A refusal by Deno's sandbox. It names the flag to pass, so it reaches the caller as it is. */
function isDenial(error: unknown): boolean {
  return error instanceof Error && error.name === "NotCapable";
}

/** The POSIX name and the cause to report. */
function explain(error: unknown): [code: string, cause: unknown] {
  const code = codeOf(error);
  // Deno 2.5 fails to parse the host, and says so in its own terms or not at all.
  const isZone = isDeno && code === "UNKNOWN" && /:[0-9a-f]*%\d/.test(`${error}`);
  return isZone
    ? ["EOPNOTSUPP", `Deno ${Deno.version.deno} takes no zone; upgrade, or use the native adapter`]
    : [code, error];
}

/** Whether this is Windows telling a later call of an ICMP error for an earlier datagram. */
export function isUnreachableReport(code: string): boolean {
  return code === "ECONNRESET" || code === "ENETRESET";
}

/** Fails a request with a runtime's error. */
export function failWith(request: Request, error: unknown): number {
  if (isDenial(error)) throw error;
  return request.fail(...explain(error));
}

/** The error for what the `node:dgram` of an older Deno cannot do. */
export function tooOldFor(action: string, wayOut = "use the native adapter"): NotSupportedError {
  return new NotSupportedError(
    `Cannot ${action} on the "node" adapter of Deno ${Deno.version.deno}: upgrade Deno, or ${wayOut}`,
  );
}

/** Calls the runtime, and throws our error in place of its own. */
export function translating<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (error instanceof Error && error.message.startsWith("Not implemented") && isDeno) {
      throw tooOldFor(action);
    }
    throw isDenial(error) || error instanceof NotSupportedError
      ? error
      : socketError(action, ...explain(error));
  }
}
