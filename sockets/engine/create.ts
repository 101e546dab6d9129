// Checks the arguments of the Socket constructor, and opens the socket.
import { SocketError, SocketErrorCode } from "../../errors.ts";
import { describe } from "../../internal/describe.ts";
import { checkRuntimeVersion } from "../../internal/system/version.ts";
import { AddressFamily } from "../../net/address_family.ts";
import { lacksIPv6 } from "../adapters/runtime/ipv6_probe.ts";
import { openHandle } from "../adapters/select.ts";
import { setOption } from "./options.ts";
import { ProtocolType } from "../protocol_type.ts";
import { SocketCore } from "./socket_core.ts";
import type { SocketOptions } from "../socket_options.ts";
import { SocketOptionLevel } from "../socket_option_level.ts";
import { SocketOptionName } from "../socket_option_name.ts";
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

/** A socket for both versions of IP: dual-mode, or IPv4 where the kernel has no IPv6. */
export function createDualCore(type: unknown, protocol: unknown, options: unknown): SocketCore {
  try {
    const core = createCore(AddressFamily.InterNetworkV6, type, protocol, options);
    // A runtime's socket does not exist before it is bound, so it has not asked the kernel yet.
    if (core.handle.adapter === "native" || !lacksIPv6()) {
      setOption(core, SocketOptionLevel.IPv6, SocketOptionName.IPv6Only, false);
      return core;
    }
    core.close();
  } catch (error) {
    const errorCode = error instanceof SocketError ? error.errorCode : null;
    if (errorCode !== SocketErrorCode.AddressFamilyNotSupported) throw error;
  }
  return createCore(AddressFamily.InterNetwork, type, protocol, options);
}
