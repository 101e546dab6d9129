// Dual mode out of two sockets, where a runtime's IPv6 socket carries no IPv4.
import type { SocketAddress } from "../../../net/end_points.ts";
import { MAPPED_IPV4_AT } from "../addresses.ts";
import { codeOf } from "./errors.ts";

/** How often to ask for another port when the one that the kernel chose is taken for IPv4. */
const PORT_TRIES = 16;

/** The IPv4 address within an IPv4-mapped one, as text. */
export function ipv4HostOf({ buffer }: SocketAddress): string {
  return buffer.subarray(MAPPED_IPV4_AT, MAPPED_IPV4_AT + 4).join(".");
}

/** Opens a socket on the wildcard address of each family, both on one port. */
export function openPair<T>(
  wantedPort: number,
  open: (host: string, port: number) => [socket: T, port: number],
  close: (socket: T) => void,
): [ipv6: T, port: number, ipv4: T] {
  for (let tries = 1;; tries++) {
    const [ipv6, port] = open("::", wantedPort);
    try {
      return [ipv6, port, open("0.0.0.0", port)[0]];
    } catch (error) {
      close(ipv6);
      const isTaken = /^E(ADDRINUSE|ACCES)$/.test(codeOf(error));
      if (wantedPort !== 0 || !isTaken || tries === PORT_TRIES) throw error;
    }
  }
}
