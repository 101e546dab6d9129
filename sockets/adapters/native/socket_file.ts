// The file that binding a Unix domain socket creates.
import { type CFunctions, openLibc } from "../../../internal/libc.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import type { SocketAddress } from "../../../net/socket_address.ts";
import { PATH_MAX } from "./linux.ts";

const SIGNATURES = { realpath: { parameters: ["buffer", "buffer"], result: "u64" } } as const;

let c: CFunctions<typeof SIGNATURES> | undefined;

/** The file of a bound address, as a C string that survives `chdir`. Null if it has none. */
export function fileOf(address: SocketAddress): Uint8Array | null {
  const { buffer, family, size } = address;
  if (family !== AddressFamily.Unix || size <= 2 || buffer[2] === 0) return null;
  c ??= openLibc(SIGNATURES);
  const path = new Uint8Array(PATH_MAX);
  if (c.realpath(Uint8Array.of(...buffer.subarray(2, size), 0), path) === 0n) return null;
  return path.slice(0, path.indexOf(0) + 1);
}
