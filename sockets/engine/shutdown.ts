// Ends the sending half of a stream in its turn, behind the sends that are pending.
import { socketError } from "../adapters/failure.ts";
import { WRITE } from "../adapters/handle.ts";
import { SocketShutdown } from "../socket_shutdown.ts";
import { Operation, type OperationKind } from "./operation.ts";
import type { SocketCore } from "./socket_core.ts";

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
export function shutDownAfterSends(core: SocketCore): void {
  const operation = new Operation().begin(core, SHUTDOWN);
  core.writes.start(operation);
  if (!operation.isPending) throw socketError(SHUTDOWN.action, operation.code);
}
