// Turns a runtime's errors into ours. Both runtimes put the POSIX name in `code`.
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

/** Fails a request with a runtime's error. */
export function failWith(request: Request, error: unknown): number {
  if (isDenial(error)) throw error;
  return request.fail(codeOf(error), error);
}

/** Calls the runtime, and throws our error in place of its own. */
export function translating<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw isDenial(error) ? error : socketError(action, codeOf(error), error);
  }
}
