// The operations that make connections.
import { InvalidOperationError, SocketError, SocketErrorCode } from "../../errors.ts";
import { AddressFamily, familyName } from "../../net/address_family.ts";
import { DnsEndPoint } from "../../net/dns_end_point.ts";
import { FAILED, isWaiting, socketError } from "../adapters/failure.ts";
import { READ, WRITE } from "../adapters/handle.ts";
import { ConnectRace } from "./connect_race.ts";
import { HostLookup } from "./host_lookup.ts";
import type { Operation, OperationKind } from "./operation.ts";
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

/** The race for a connect, or why it cannot start. */
function startRace(operation: Operation): ConnectRace | number {
  const { core, lookup } = operation;
  const addresses = lookup?.destinations(operation) ?? [operation.destination!];
  if (typeof addresses === "number") return addresses;
  const { dialed } = core;
  if (dialed !== null) {
    // The kernel answers for the connect that a non-blocking call left behind.
    const reached = addresses.findIndex((address) => dialed.equals(address.toEndPoint()));
    if (reached < 0) core.handle.cancelConnect();
    else addresses.splice(0, reached);
    core.dialed = null;
  }
  return core.race = new ConnectRace(core, operation, addresses);
}

function endRace(core: SocketCore): void {
  core.race!.stop();
  core.race = null;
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
    const { core } = operation;
    const race = core.race ?? startRace(operation);
    if (typeof race === "number") return race;
    let result;
    try {
      result = race.advance();
    } catch (error) {
      this.cancel!(operation);
      throw error;
    }
    if (!isWaiting(result)) endRace(core);
    if (result >= 0) core.remote = operation.destination!.toEndPoint();
    return result;
  },
  value(): void {},
  cancel(operation): void {
    const { core } = operation;
    operation.lookup?.cancel();
    if (core.race?.request !== operation) return;
    endRace(core);
    core.handle.cancelConnect();
  },
  giveUp(operation, code): number {
    const { core } = operation;
    if (code === "EAGAIN" && core.isStream) {
      // A non-blocking connect goes on by itself, and `poll` tells when it has ended.
      endRace(core);
      core.dialed = operation.destination!.toEndPoint();
    } else {
      this.cancel!(operation);
    }
    return FAILED;
  },
};
