// A blocking name lookup, for a blocking connect.
import { type CFunctions, openLibc, viewMemory } from "../../../internal/libc.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import type { IPAddress } from "../../../net/ip_address.ts";
import type { IPEndPoint } from "../../../net/ip_end_point.ts";
import { blankAddress, storeAddress } from "../../addresses.ts";
import { socketError } from "../failure.ts";
import { ADDRINFO, AF_INET, AF_INET6, LOOKUP_ERRORS, SOCK_STREAM } from "./linux.ts";

const SIGNATURES = {
  getaddrinfo: { parameters: ["buffer", "buffer", "buffer", "buffer"], result: "i32" },
  freeaddrinfo: { parameters: ["u64"], result: "void" },
} as const;

let c: CFunctions<typeof SIGNATURES> | undefined;

export function resolve(host: string, family: AddressFamily): IPAddress[] {
  c ??= openLibc(SIGNATURES);
  const hints = new Int32Array(ADDRINFO.words);
  if (family === AddressFamily.InterNetwork) hints[ADDRINFO.family] = AF_INET;
  if (family === AddressFamily.InterNetworkV6) hints[ADDRINFO.family] = AF_INET6;
  hints[ADDRINFO.type] = SOCK_STREAM;
  const list = new BigUint64Array(1);
  const result = c.getaddrinfo(new TextEncoder().encode(`${host}\0`), null, hints, list);
  if (result !== 0) throw socketError(`look up ${host}`, LOOKUP_ERRORS[result] ?? "EAI_FAIL");
  const addresses: IPAddress[] = [];
  const address = blankAddress();
  for (let next = list[0]; next !== 0n;) {
    const entry = new DataView(viewMemory(next, ADDRINFO.words * 4));
    const size = entry.getUint32(ADDRINFO.size * 4, true);
    const name = viewMemory(entry.getBigUint64(ADDRINFO.address * 4, true), size);
    storeAddress(address, new Uint8Array(name), 0, size);
    addresses.push((address.toEndPoint() as IPEndPoint).address);
    next = entry.getBigUint64(ADDRINFO.next * 4, true);
  }
  c.freeaddrinfo(list[0]);
  return addresses;
}
