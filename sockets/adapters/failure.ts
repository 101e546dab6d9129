// How adapters report failure. A transfer returns a negative number, so that the event form can
// fail without making an Error; everything else throws.
import { SocketError, SocketErrorCode } from "../../errors.ts";
import { describeSocketError, SOCKET_ERRORS } from "../../internal/socket_error_code.ts";

/** Not now: try again when the handle says that it is ready. */
export const WOULD_BLOCK = -2;
/** Not now, and nothing will say when: try again after a short while. */
export const BACK_OFF = -3;
/** The request holds the cause. */
export const FAILED = -1;

export function isWaiting(result: number): boolean {
  return result < FAILED;
}

/** POSIX errors that Winsock lacks or words otherwise: the nearest code, and the true cause. */
const NEAREST: Record<string, [errorCode: SocketErrorCode, cause: string]> = {
  EPERM: [SocketErrorCode.AccessDenied, "the operation is not permitted"],
  EROFS: [SocketErrorCode.AccessDenied, "the file system is read-only"],
  ENOENT: [SocketErrorCode.AddressNotAvailable, "there is no such file or directory"],
  ENOTDIR: [SocketErrorCode.AddressNotAvailable, "a part of the path is not a directory"],
  ENODEV: [SocketErrorCode.AddressNotAvailable, "there is no such network interface"],
  ENFILE: [SocketErrorCode.TooManyOpenSockets, "the system has too many open files"],
  ENOMEM: [SocketErrorCode.NoBufferSpaceAvailable, "the kernel is out of memory"],
  ESHUTDOWN: [SocketErrorCode.Shutdown, "the socket is shut down for receiving"],
  ENOSPC: [SocketErrorCode.NoBufferSpaceAvailable, "a limit of the kernel was reached"],
};

const CODES = new Map<string, SocketErrorCode>();
for (const [name, [code]] of Object.entries(SOCKET_ERRORS)) {
  CODES.set(code, SocketErrorCode[name as keyof typeof SocketErrorCode]);
}
for (const [code, [errorCode]] of Object.entries(NEAREST)) CODES.set(code, errorCode);
CODES.delete("UNKNOWN");

/** The code for a POSIX name such as `"ECONNRESET"`. */
export function errorCodeOf(code: string): SocketErrorCode {
  return CODES.get(code) ?? SocketErrorCode.SocketError;
}

/** The error for a POSIX name. `cause` is the runtime's own error, or the cause in words. */
export function socketError(action: string, code: string, cause?: unknown): SocketError {
  const errorCode = errorCodeOf(code);
  if (typeof cause === "string") {
    return new SocketError(errorCode, `Cannot ${action}: ${cause}`, { code });
  }
  let words = Object.hasOwn(NEAREST, code) ? NEAREST[code][1] : describeSocketError(errorCode)[1];
  if (errorCode === SocketErrorCode.SocketError) {
    words += ` (${cause instanceof Error ? cause.message : code})`;
  }
  const options = cause === undefined ? { code } : { code, cause };
  return new SocketError(errorCode, `Cannot ${action}: ${words}`, options);
}
