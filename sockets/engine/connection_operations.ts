// The operations that make connections.
import { InvalidOperationError, SocketError, SocketErrorCode } from "../../errors.ts";
import { AddressFamily, familyName } from "../../net/address_family.ts";
import { DnsEndPoint } from "../../net/dns_end_point.ts";
import { FAILED, socketError } from "../adapters/failure.ts";
import { READ, WRITE } from "../adapters/handle.ts";
import { HostLookup } from "./host_lookup.ts";
import type { OperationKind } from "./operation.ts";
import type { SocketCore } from "./socket_core.ts";
import { setDestination } from "./transfer_operations.ts";

export const ACCEPT: OperationKind<SocketCore> = {
  action: "accept",
  direction: READ,
  prepare(operation, signal): void {
    if (!operation.core.isListening) {
      throw new InvalidOperationError("Cannot accept: the socket is not listening");
    }
    operation.sender = operation.address;
    operation.signal = signal;
  },
  attempt: (operation) => operation.core.handle.accept(operation),
  value: ({ core, accepted, address }) => core.adopt(accepted!, address.toEndPoint()),
};

/** The family of the addresses to look up for `endPoint`. */
function familyFor(core: SocketCore, endPoint: DnsEndPoint): AddressFamily {
  const wanted = endPoint.addressFamily;
  if (core.dualMode) return wanted;
  const fits = wanted === AddressFamily.Unspecified || wanted === core.family;
  if (fits && core.family !== AddressFamily.Unix) return core.family;
  throw new SocketError(
    SocketErrorCode.AddressFamilyNotSupported,
    `Cannot connect to ${endPoint}: the socket is of family ${familyName(core.family)}`,
  );
}

export const CONNECT: OperationKind<void> = {
  action: "connect",
  direction: WRITE,
  prepare(operation, to, signal): void {
    const { core } = operation;
    if (to instanceof DnsEndPoint) operation.lookup = new HostLookup(to, familyFor(core, to));
    else setDestination(operation, to);
    if (core.isListening) {
      throw new InvalidOperationError("Cannot connect: the socket is listening");
    }
    if (core.isStream && core.remote !== null) throw socketError("connect", "EISCONN");
    if (core.isStream && core.writes.first !== null) throw socketError("connect", "EALREADY");
    operation.signal = signal;
  },
  attempt(operation): number {
    const { core, lookup } = operation;
    for (;;) {
      let result = operation.destination === null ? lookup!.aim(operation) : 0;
      if (result < 0) return result;
      if (core.dialed?.equals(operation.destination!.toEndPoint()) === false) {
        // The kernel would answer for the connect that a non-blocking call left behind.
        core.handle.cancelConnect();
        core.dialed = null;
      }
      result = core.handle.connect(operation);
      if (result >= 0) core.remote = operation.destination!.toEndPoint();
      if (result !== FAILED || !lookup?.hasMore) return result;
      operation.destination = null;
    }
  },
  value(): void {},
  cancel({ core, destination, lookup }): void {
    lookup?.cancel();
    if (destination !== null) core.handle.cancelConnect();
  },
  giveUp(operation, code): number {
    if (!operation.core.isStream) return FAILED; // It was behind pending sends, and never began.
    // A non-blocking connect goes on by itself, and `poll` tells when it has ended.
    if (code === "EAGAIN") operation.core.dialed = operation.destination!.toEndPoint();
    else this.cancel!(operation);
    return FAILED;
  },
};
