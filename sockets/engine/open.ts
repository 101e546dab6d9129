// Opens the socket that suits an end point, for the short forms.
import { checkBoolean } from "../../internal/describe.ts";
import { AddressFamily } from "../../net/address_family.ts";
import type { IPEndPoint } from "../../net/end_points.ts";
import { IPAddress } from "../../net/ip_address.ts";
import { blankAddress, loadAddress } from "../adapters/addresses.ts";
import type { BindOptions } from "../ip_socket.ts";
import { ProtocolType } from "../protocol_type.ts";
import { Socket } from "../socket.ts";
import type { SocketOptions } from "../socket_options.ts";
import { SocketType } from "../socket_type.ts";

export function toIPEndPoint(action: string, endPoint: unknown): IPEndPoint {
  const address = blankAddress();
  loadAddress(action, endPoint, address);
  const { family } = address;
  if (family === AddressFamily.InterNetwork || family === AddressFamily.InterNetworkV6) {
    return address.toEndPoint() as IPEndPoint;
  }
  throw new TypeError(
    `Cannot ${action}: ${address} is not an IP end point; for other families, use new Socket()`,
  );
}

/** A socket of the end point's family. As in Deno and Bun, `[::]` stands for IPv4 too. */
export function openFor(
  { address }: IPEndPoint,
  type: SocketType,
  options: SocketOptions | undefined,
): Socket {
  const protocol = type === SocketType.Stream ? ProtocolType.Tcp : ProtocolType.Udp;
  const socket = new Socket(address.addressFamily, type, protocol, options);
  if (address.equals(IPAddress.IPv6Any) || address.isIPv4MappedToIPv6) socket.dualMode = true;
  return socket;
}

/** A bound socket. Nothing stays open if that fails. */
export function openBound(
  action: string,
  type: SocketType,
  localEndPoint: unknown,
  options: BindOptions | undefined,
  beforeBind?: (socket: Socket, endPoint: IPEndPoint) => void,
): Socket {
  const endPoint = toIPEndPoint(action, localEndPoint);
  const reusePort = options?.reusePort ?? false;
  checkBoolean(action, "reusePort", reusePort);
  const socket = openFor(endPoint, type, options);
  try {
    if (reusePort) socket.reusePort = true;
    beforeBind?.(socket, endPoint);
    socket.bind(endPoint);
  } catch (error) {
    socket.close();
    throw error;
  }
  return socket;
}
