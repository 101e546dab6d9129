// Ends the sending half of a stream in its turn, behind the sends that are pending.
import { setTimeout } from "../../internal/clock.ts";
import { socketError } from "../adapters/failure.ts";
import { WRITE } from "../adapters/handle.ts";
import { SocketShutdown } from "../socket_shutdown.ts";
import { Operation, type OperationKind } from "./operation.ts";
import type { SocketCore } from "./socket_core.ts";

/** How long `Both` lets pending sends go on. On Deno, even a small one takes a turn of the loop. */
const GRACE_MS = 250;

const SHUTDOWN: OperationKind<void> = {
  action: "shut down",
  direction: WRITE,
  prepare(): void {},
  attempt({ core }): number {
    core.handle.shutdown(SocketShutdown.Send);
    return 0;
  },
  value(): void {},
};

/** Nobody hears the outcome: it fails only on a broken connection, which the other calls report. */
export function shutDownAfterSends(core: SocketCore, how: SocketShutdown): void {
  const operation = new Operation().begin(core, SHUTDOWN);
  core.writes.start(operation);
  if (!operation.isPending) throw socketError(SHUTDOWN.action, operation.code);
  if (how === SocketShutdown.Send) return;
  core.handle.shutdown(SocketShutdown.Receive);
  // This is how a program gives up on a peer, so it must not wait for one that has stopped reading.
  setTimeout(() => {
    if (!operation.isPending) return;
    core.handle.shutdown(SocketShutdown.Send);
    core.onReady(WRITE); // Windows does not report a socket that is shut down as writable.
  }, GRACE_MS).unref();
}
