/**
 * IP addresses, networks, end points and native socket addresses, and the lookup of host names.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IPEndPoint, IPNetwork } from "@keelson/core/net";
 *
 * const peer = IPEndPoint.parse("[2001:db8::7]:443");
 * assert.equal(peer.port, 443);
 * assert.ok(IPNetwork.parse("2001:db8::/32").contains(peer.address));
 * ```
 *
 * @module
 */
export {
  FormatError,
  InvalidOperationError,
  NotSupportedError,
  SocketError,
  SocketErrorCode,
} from "../errors.ts";
export { AddressFamily } from "./address_family.ts";
export { Dns } from "./dns.ts";
export { DnsEndPoint } from "./dns_end_point.ts";
export { EndPoint, IPEndPoint, SocketAddress, UnixDomainSocketEndPoint } from "./end_points.ts";
export { IPAddress } from "./ip_address.ts";
export { IPNetwork } from "./ip_network.ts";
export type { IPParseOptions } from "./ip_parse_options.ts";
export { SocketAddressMap } from "./socket_address_map.ts";
