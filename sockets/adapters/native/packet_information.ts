// The control messages that say where a datagram arrived, and where one is to leave from.
import { AddressFamily } from "../../../net/address_family.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { IPPacketInformation } from "../../ip_packet_information.ts";
import type { Messages } from "./messages.ts";
import { system } from "./syscalls.ts";

function bytesAt(messages: Messages, word: number, size: number): Uint8Array {
  return new Uint8Array(messages.controls.buffer, word * 4, size);
}

export function readPacketInformation(messages: Messages, index: number): IPPacketInformation {
  const { packet4, packet6 } = system;
  const ipv4 = messages.findControl(index, packet4.level, packet4.type);
  const ipv6 = messages.findControl(index, packet6.level, packet6.type);
  if (ipv4 >= 0) {
    const address = new IPAddress(bytesAt(messages, ipv4 + packet4.address, 4));
    // The kernel works out the local address on arrival, so it is 0 if the option came later.
    const local = messages.controls[ipv4 + packet4.local] === 0
      ? address
      : new IPAddress(bytesAt(messages, ipv4 + packet4.local, 4));
    const via = messages.controls[ipv4 + packet4.index];
    return ipv6 >= 0
      ? new IPPacketInformation(address.mapToIPv6(), via, local.mapToIPv6())
      : new IPPacketInformation(address, via, local);
  }
  if (ipv6 < 0) return new IPPacketInformation(IPAddress.Any, 0);
  const address = new IPAddress(bytesAt(messages, ipv6 + packet6.address, 16));
  const local = address.isIPv6Multicast ? IPAddress.IPv6Any : address;
  return new IPPacketInformation(address, messages.controls[ipv6 + packet6.index], local);
}

export function writePacketInformation(
  messages: Messages,
  index: number,
  packet: IPPacketInformation,
): void {
  const { packet4, packet6 } = system;
  const { localAddress } = packet;
  const source = localAddress.isIPv4MappedToIPv6 ? localAddress.mapToIPv4() : localAddress;
  // Routing picks the interface, as a reply may leave by another, unless the source needs one.
  const needsInterface = source.isIPv6LinkLocal || source.equals(IPAddress.IPv6Any) ||
    source.equals(IPAddress.Any);
  const via = needsInterface ? packet.interface : 0;
  if (source.addressFamily === AddressFamily.InterNetwork) {
    const at = messages.addControl(index, packet4.level, packet4.type, packet4.words * 4);
    messages.controls[at + packet4.index] = via;
    messages.controls[at + packet4.address] = 0;
    bytesAt(messages, at + packet4.local, 4).set(source.getAddressBytes());
  } else {
    const at = messages.addControl(index, packet6.level, packet6.type, packet6.words * 4);
    messages.controls[at + packet6.index] = via;
    bytesAt(messages, at + packet6.address, 16).set(source.getAddressBytes());
  }
}
