// Checks the arguments of the Socket constructor, and opens the socket.
import { SocketError, SocketErrorCode } from "../../errors.ts";
import { describe } from "../../internal/describe.ts";
import { checkRuntimeVersion } from "../../internal/system/version.ts";
import { AddressFamily } from "../../net/address_family.ts";
import { openHandle } from "../adapters/select.ts";
import { ProtocolType } from "../protocol_type.ts";
import { SocketCore } from "./socket_core.ts";
import type { SocketOptions } from "../socket_options.ts";
import { SocketType } from "../socket_type.ts";

const CANNOT = "Cannot create a socket";

function check(
  name: string,
  value: unknown,
  allowed: Record<string, number>,
  code: SocketErrorCode,
): void {
  if (Object.values(allowed).includes(value as number)) return;
  const names = Object.keys(allowed).join(" or ");
  const message = `${CANNOT}: the ${name} must be ${names}, not ${describe(value)}`;
  throw typeof value === "number" ? new SocketError(code, message) : new TypeError(message);
}

function adapterOf(options: unknown): Required<SocketOptions>["adapter"] {
  if (options !== undefined && (typeof options !== "object" || options === null)) {
    throw new TypeError(`${CANNOT}: the options must be an object, not ${describe(options)}`);
  }
  const adapter = (options as SocketOptions | undefined)?.adapter ?? "auto";
  if (adapter === "auto" || adapter === "native" || adapter === "runtime") return adapter;
  throw new TypeError(
    `${CANNOT}: the adapter must be "auto", "native" or "runtime", not ${describe(adapter)}`,
  );
}

export function createCore(
  family: unknown,
  type: unknown,
  protocol: unknown,
  options: unknown,
): SocketCore {
  checkRuntimeVersion("create a socket");
  const { InterNetwork, InterNetworkV6, Unix } = AddressFamily;
  const { Tcp, Udp, Unspecified } = ProtocolType;
  const families = { InterNetwork, InterNetworkV6, Unix };
  check("address family", family, families, SocketErrorCode.AddressFamilyNotSupported);
  check("socket type", type, SocketType, SocketErrorCode.SocketNotSupported);
  const isStream = type === SocketType.Stream;
  const protocols = { ...family === Unix ? {} : isStream ? { Tcp } : { Udp }, Unspecified };
  check(
    "protocol for this family and type",
    protocol,
    protocols as Record<string, number>,
    SocketErrorCode.ProtocolNotSupported,
  );
  const handle = openHandle(family as AddressFamily, isStream, adapterOf(options));
  return new SocketCore(handle, isStream, protocol as ProtocolType);
}
