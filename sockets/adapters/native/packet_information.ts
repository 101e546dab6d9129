// The control messages that say where a datagram arrived, and where one is to leave from.
import { AddressFamily } from "../../../net/address_family.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { IPPacketInformation } from "../../ip_packet_information.ts";
import { IP_PKTINFO, IPV6_PKTINFO, PKTINFO4, PKTINFO6, SOL_IP, SOL_IPV6 } from "./linux.ts";
import type { Messages } from "./messages.ts";

function bytesAt(messages: Messages, word: number, size: number): Uint8Array {
  return new Uint8Array(messages.controls.buffer, word * 4, size);
}

export function readPacketInformation(messages: Messages, index: number): IPPacketInformation {
  const ipv4 = messages.findControl(index, SOL_IP, IP_PKTINFO);
  const ipv6 = messages.findControl(index, SOL_IPV6, IPV6_PKTINFO);
  if (ipv4 >= 0) {
    const address = new IPAddress(bytesAt(messages, ipv4 + PKTINFO4.address, 4));
    // The kernel works out the local address on arrival, so it is 0 if the option came later.
    const local = messages.controls[ipv4 + PKTINFO4.local] === 0
      ? address
      : new IPAddress(bytesAt(messages, ipv4 + PKTINFO4.local, 4));
    const via = messages.controls[ipv4 + PKTINFO4.index];
    return ipv6 >= 0
      ? new IPPacketInformation(address.mapToIPv6(), via, local.mapToIPv6())
      : new IPPacketInformation(address, via, local);
  }
  if (ipv6 < 0) return new IPPacketInformation(IPAddress.Any, 0);
  const address = new IPAddress(bytesAt(messages, ipv6 + PKTINFO6.address, 16));
  const local = address.isIPv6Multicast ? IPAddress.IPv6Any : address;
  return new IPPacketInformation(address, messages.controls[ipv6 + PKTINFO6.index], local);
}

export function writePacketInformation(
  messages: Messages,
  index: number,
  packet: IPPacketInformation,
): void {
  const { localAddress } = packet;
  const source = localAddress.isIPv4MappedToIPv6 ? localAddress.mapToIPv4() : localAddress;
  // Routing picks the interface, as a reply may leave by another, unless the source needs one.
  const needsInterface = source.isIPv6LinkLocal || source.equals(IPAddress.IPv6Any) ||
    source.equals(IPAddress.Any);
  const via = needsInterface ? packet.interface : 0;
  if (source.addressFamily === AddressFamily.InterNetwork) {
    const at = messages.addControl(index, SOL_IP, IP_PKTINFO, PKTINFO4.words * 4);
    messages.controls[at + PKTINFO4.index] = via;
    messages.controls[at + PKTINFO4.address] = 0;
    bytesAt(messages, at + PKTINFO4.local, 4).set(source.getAddressBytes());
  } else {
    const at = messages.addControl(index, SOL_IPV6, IPV6_PKTINFO, PKTINFO6.words * 4);
    messages.controls[at + PKTINFO6.index] = via;
    bytesAt(messages, at + PKTINFO6.address, 16).set(source.getAddressBytes());
  }
}
