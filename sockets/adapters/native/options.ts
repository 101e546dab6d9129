// Socket options, as Linux encodes them.
import { SocketErrorCode } from "../../../errors.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { errorCodeOf } from "../failure.ts";
import type { Interface, OptionKey } from "../handle.ts";
import * as linux from "./linux.ts";
import { check, nameOf, rare } from "./syscalls.ts";

/** Gives the number of bytes read, or minus `errno`. */
export function readOption(
  fd: number,
  level: number,
  name: number,
  into: Int32Array | Uint8Array,
): number {
  const size = Int32Array.of(into.byteLength);
  const result = rare.getsockopt(fd, level, name, size[0] === 0 ? null : into, size);
  return result < 0 ? result : size[0];
}

/** Gives 0, or minus `errno`. */
export function writeOption(
  fd: number,
  level: number,
  name: number,
  value: Int32Array | Uint8Array,
): number {
  return rare.setsockopt(fd, level, name, value.length === 0 ? null : value, value.byteLength);
}

export function getOption(fd: number, key: OptionKey): number {
  const words = new Int32Array(key === "linger" ? 2 : 1);
  check(`get ${key}`, readOption(fd, ...linux.OPTIONS[key], words));
  const [value] = words;
  if (key === "linger") return value === 0 ? -1 : words[1];
  if (key === "error") return value === 0 ? SocketErrorCode.Success : errorCodeOf(nameOf(-value));
  if (key.endsWith("dontFragment")) return Number(value === linux.IP_PMTUDISC_DO);
  // Linux doubles the size that it is given, to allow for its own bookkeeping.
  return key.endsWith("BufferSize") ? value >> 1 : value;
}

export function setOption(fd: number, key: OptionKey, value: number): void {
  const words = key === "linger"
    ? Int32Array.of(Number(value >= 0), Math.max(value, 0))
    : Int32Array.of(key.endsWith("dontFragment") ? value * linux.IP_PMTUDISC_DO : value);
  check(`set ${key} to ${value}`, writeOption(fd, ...linux.OPTIONS[key], words));
  // The IPv4 traffic of a dual-mode socket follows the IPv4 option, where that takes the value.
  if (!key.startsWith("ipv6.")) return;
  writeOption(fd, ...linux.OPTIONS[key.replace("ipv6.", "ipv4.") as OptionKey], words);
}

/** A `struct ip_mreqn` or `struct ipv6_mreq`. */
function groupRequest(group: IPAddress, via: Interface): Int32Array {
  const words = new Int32Array(group.addressFamily === AddressFamily.InterNetwork ? 3 : 5);
  const bytes = new Uint8Array(words.buffer);
  bytes.set(group.getAddressBytes());
  if (typeof via === "number") words[words.length - 1] = via;
  else bytes.set(via.getAddressBytes(), 4);
  return words;
}

export function setMembership(fd: number, join: boolean, group: IPAddress, via: Interface): void {
  const [level, add, drop] = group.addressFamily === AddressFamily.InterNetwork
    ? [linux.SOL_IP, linux.IP_ADD_MEMBERSHIP, linux.IP_DROP_MEMBERSHIP]
    : [linux.SOL_IPV6, linux.IPV6_ADD_MEMBERSHIP, linux.IPV6_DROP_MEMBERSHIP];
  const result = writeOption(fd, level, join ? add : drop, groupRequest(group, via));
  check(`${join ? "join" : "leave"} ${group}`, result);
}

export function setMulticastInterface(fd: number, family: AddressFamily, via: Interface): void {
  const result = family === AddressFamily.InterNetwork
    ? writeOption(fd, linux.SOL_IP, linux.IP_MULTICAST_IF, groupRequest(IPAddress.Any, via))
    : writeOption(fd, linux.SOL_IPV6, linux.IPV6_MULTICAST_IF, Int32Array.of(via as number));
  check(`send multicast through interface ${via}`, result);
}
