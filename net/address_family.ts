/**
 * The kinds of address, by .NET's numbers. They are the same on every operating system, unlike the
 * number inside a native `sockaddr`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { AddressFamily, IPAddress } from "@keelson/core/net";
 *
 * assert.equal(IPAddress.parse("::1").addressFamily, AddressFamily.InterNetworkV6);
 * ```
 */
export const AddressFamily = {
  /** A native family that has no name here. */
  Unknown: -1,
  /** No family in particular. */
  Unspecified: 0,
  /** Unix domain sockets. */
  Unix: 1,
  /** IPv4. */
  InterNetwork: 2,
  /** IPv6. */
  InterNetworkV6: 23,
} as const;

/** One of the values of {@linkcode AddressFamily}. */
export type AddressFamily = typeof AddressFamily[keyof typeof AddressFamily];

/** The name of a family, for messages. */
export function familyName(family: AddressFamily): string {
  return Object.entries(AddressFamily).find(([, value]) => value === family)?.[0] ?? String(family);
}
