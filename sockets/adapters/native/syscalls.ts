// The system's calls, as the native adapter makes them. Each gives its result, or minus `errno`.
import { NotSupportedError } from "../../../errors.ts";
import { socketSystem } from "../../../internal/system/select.ts";
import type {
  BatchCalls,
  ControlCalls,
  Message,
  SocketSystem,
  TransferCalls,
} from "../../../internal/system/socket_system.ts";
import { socketError, WOULD_BLOCK } from "../failure.ts";
import type { Request } from "../request.ts";

// Set by `loadSystem`. The parts that every datagram needs are kept one load away.
export let system: SocketSystem;
export let control: ControlCalls;
/** Read `errno[0]` straight after one of these fails. */
export let c: TransferCalls;
export let errno: Int32Array;
export let Errno: SocketSystem["errors"];
export let Flags: SocketSystem["flags"];

export function loadSystem(): void {
  if (system !== undefined) return;
  system = socketSystem();
  ({ control, transfer: c, errno, errors: Errno, flags: Flags } = system);
}

// Written out one by one, so that each call site has one target and compiles to a direct call.
// `errno` is read with nothing in between, and a call that a signal interrupts is repeated.

export function recvfrom(
  fd: number,
  buffer: Uint8Array | null,
  size: number,
  flags: number,
  name: Uint8Array | null,
  nameSize: Int32Array | null,
): number {
  let result;
  do result = c.recvfrom(fd, buffer, size, flags, name, nameSize); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendto(
  fd: number,
  buffer: Uint8Array | null,
  size: number,
  flags: number,
  name: Uint8Array | null,
  nameSize: number,
): number {
  let result;
  do result = c.sendto(fd, buffer, size, flags, name, nameSize); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function recvmsg(fd: number, message: Message, flags: number): number {
  let result;
  do result = c.recvmsg(fd, message, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendmsg(fd: number, message: Message, flags: number): number {
  let result;
  do result = c.sendmsg(fd, message, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function recvmmsg(
  calls: BatchCalls,
  fd: number,
  headers: Int32Array,
  count: number,
  flags: number,
): number {
  let result;
  do result = calls.recvmmsg(fd, headers, count, flags, null); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

export function sendmmsg(
  calls: BatchCalls,
  fd: number,
  headers: Int32Array,
  count: number,
  flags: number,
): number {
  let result;
  do result = calls.sendmmsg(fd, headers, count, flags); while (
    result < 0 && (result = -errno[0]) === -Errno.EINTR
  );
  return result;
}

/** The POSIX name for a failed call's result. */
export function nameOf(result: number): string {
  return Object.entries(Errno).find(([, number]) => number === -result)?.[0] ?? `errno ${-result}`;
}

/** Whether an error may mean that the kernel, or a sandbox around it, lacks the call. */
export function mayBeMissing(result: number): boolean {
  return result !== -Errno.EAGAIN &&
    ["EINVAL", "ENOSYS", "EOPNOTSUPP", "EPERM"].includes(nameOf(result));
}

/** The error for what this system cannot do. */
export function lacking(action: string, cause: string): NotSupportedError {
  return new NotSupportedError(`Cannot ${action} on ${system.name}: ${cause}`);
}

/** Passes a call's result on, or throws its error. */
export function check(action: string, result: number): number {
  if (result < 0) throw socketError(action, nameOf(result));
  return result;
}

/** Turns a failed call's result into that of a request. */
export function failure(request: Request, result: number): number {
  return result === -Errno.EAGAIN ? WOULD_BLOCK : request.fail(nameOf(result));
}
