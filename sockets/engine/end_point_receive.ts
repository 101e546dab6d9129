// .NET's older `receiveFrom`, which gives the sender as a new end point.
import { EndPoint } from "../../net/end_points.ts";
import type { SocketReceiveFromResult } from "../results.ts";
import { checkTemplate } from "./callbacks.ts";
import type { OperationKind } from "./operation.ts";
import { RECEIVE_FROM } from "./transfer_operations.ts";

const RECEIVE_FROM_END_POINT: OperationKind<SocketReceiveFromResult> = {
  ...RECEIVE_FROM,
  prepare(operation, flags, template, signal): void {
    RECEIVE_FROM.prepare(operation, flags, operation.address, signal, undefined);
    checkTemplate(operation.core, template);
    operation.template = template as EndPoint;
  },
  value: ({ result, template, address }) => ({
    receivedBytes: result,
    remoteEndPoint: template!.create(address),
  }),
};

/** The form of `receiveFrom` that this address argument asks for. */
export function receiveKindFor(address: unknown): OperationKind<number | SocketReceiveFromResult> {
  return address instanceof EndPoint ? RECEIVE_FROM_END_POINT : RECEIVE_FROM;
}
