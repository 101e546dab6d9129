// The file that binding a Unix domain socket creates.
import { AddressFamily } from "../../../net/address_family.ts";
import type { SocketAddress } from "../../../net/end_points.ts";
import { control } from "./syscalls.ts";

/** The file of a bound address, as a C string that survives `chdir`. Null if it has none. */
export function fileOf(address: SocketAddress): Uint8Array | null {
  const { buffer, family, size } = address;
  if (family !== AddressFamily.Unix || size <= 2 || buffer[2] === 0) return null;
  return control.realpath(Uint8Array.of(...buffer.subarray(2, size), 0));
}
