import { InvalidOperationError, NotSupportedError } from "../errors.ts";
import { checkInteger, wrongType } from "../internal/describe.ts";
import { showAsText } from "../internal/inspect.ts";
import { AddressFamily, familyName } from "./address_family.ts";
import { badFamily } from "./checks.ts";
import type { EndPoint } from "./end_point.ts";
import { provideSocketAddress } from "./end_point_forms.ts";
import { readIPEndPoint } from "./ip_end_point.ts";
import {
  HEADER_SIZE,
  ipSizeOf,
  IPV4_SIZE,
  IPV6_SIZE,
  MAX_SIZE,
  readFamily,
  readPort,
  STORAGE_SIZE,
  UNIX_SIZE,
  writeFamily,
  writePort,
} from "./sockaddr.ts";
import { hashPeer, isSamePeer } from "./sockaddr_identity.ts";
import { readUnixEndPoint } from "./unix_domain_socket_end_point.ts";

const CREATE = "create a socket address";

/**
 * A mutable buffer that holds a native `sockaddr`. A receive overwrites it with the sender, and a
 * send reads it, so a server can answer its peers without allocating. To keep a peer beyond the
 * next receive, use {@linkcode SocketAddress.clone} or {@linkcode SocketAddress.toEndPoint}.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { AddressFamily, IPEndPoint, SocketAddress } from "@keelson/core/net";
 *
 * const address = new SocketAddress(AddressFamily.InterNetwork);
 * address.size = IPEndPoint.parse("192.0.2.7:53").serialize(address.buffer);
 * assert.equal(address.port, 53);
 * assert.equal(address.toEndPoint().toString(), "192.0.2.7:53");
 * ```
 */
export class SocketAddress {
  // libc writes into the buffer behind this object's back, so nothing read from it is cached.
  readonly #buffer: Uint8Array<ArrayBuffer>;
  #size = 0;

  static {
    showAsText(this);
    provideSocketAddress(this);
  }

  /**
   * Creates an address that is all zeros apart from its family.
   *
   * @param family Any family but `Unknown`.
   * @param size The capacity and first size, from 2 to 1024 bytes. The default holds every address
   * of the family.
   */
  constructor(family: AddressFamily, size?: number) {
    const fullSize = SocketAddress.getMaximumAddressSize(family);
    if (size === undefined) size = fullSize;
    checkInteger(CREATE, "the size", size, HEADER_SIZE, MAX_SIZE);
    // An explicit ArrayBuffer never moves, so a pointer to it stays good.
    this.#buffer = new Uint8Array(new ArrayBuffer(size));
    this.#size = size;
    writeFamily(this.#buffer, family, size);
  }

  /**
   * Gives the capacity that holds every address of a family.
   *
   * @param family Any family but `Unknown`.
   * @returns 16 for IPv4, 28 for IPv6, 110 for Unix, and 128 for `Unspecified`.
   */
  static getMaximumAddressSize(family: AddressFamily): number {
    switch (family) {
      case AddressFamily.InterNetwork:
        return IPV4_SIZE;
      case AddressFamily.InterNetworkV6:
        return IPV6_SIZE;
      case AddressFamily.Unix:
        return UNIX_SIZE;
      case AddressFamily.Unspecified:
        return STORAGE_SIZE;
      default:
        throw badFamily(CREATE, "InterNetwork, InterNetworkV6, Unix or Unspecified", family);
    }
  }

  /** The bytes: always the same array, whose length is the capacity. The first `size` are in use. */
  get buffer(): Uint8Array<ArrayBuffer> {
    return this.#buffer;
  }

  /** The number of bytes in use, from 0 to the capacity. Each receive sets it. */
  get size(): number {
    return this.#size;
  }

  set size(size: number) {
    checkInteger("resize a socket address", "the size", size, 0, this.#buffer.length);
    this.#size = size;
  }

  /** The family that the bytes now have. */
  get family(): AddressFamily {
    return readFamily(this.#buffer);
  }

  /** The port of an IP address. Other addresses give 0, and throw when it is set. */
  get port(): number {
    return this.#hasPort() ? readPort(this.#buffer) : 0;
  }

  set port(port: number) {
    checkInteger("set the port of a socket address", "the port", port, 0, 65535);
    if (!this.#hasPort()) {
      throw new InvalidOperationError(`Cannot set the port of ${this}: it has no port`);
    }
    writePort(this.#buffer, port);
  }

  /**
   * Tells whether two addresses name the same peer, allocating nothing. The scope id counts;
   * capacity, padding and the IPv6 flow label do not.
   *
   * @param other Any value.
   * @returns Whether it is an equal socket address.
   */
  equals(other: unknown): boolean {
    return other instanceof SocketAddress &&
      isSamePeer(this.#buffer, this.#size, other.#buffer, other.#size);
  }

  /**
   * Hashes the present address, allocating nothing. The key is random, and differs between threads
   * and between runs.
   *
   * @returns A non-negative integer that equal addresses share.
   */
  hashCode(): number {
    return hashPeer(this.#buffer, this.#size);
  }

  /**
   * Overwrites another address with this one, allocating nothing.
   *
   * @param other An address of any family whose capacity is at least this one's size.
   */
  copyTo(other: SocketAddress): void {
    checkSocketAddress("copy a socket address", "the destination", other);
    const from = this.#buffer;
    const to = other.#buffer;
    if (to.length < this.#size) {
      throw new RangeError(
        `Cannot copy ${this}: it takes ${this.#size} bytes, and the destination has ${to.length}`,
      );
    }
    const count = Math.max(this.#size, HEADER_SIZE);
    for (let index = 0; index < count; index++) to[index] = from[index];
    other.#size = this.#size;
  }

  /**
   * Copies the address.
   *
   * @returns An equal address with a buffer of its own, of the same capacity.
   */
  clone(): SocketAddress {
    const copy = new SocketAddress(AddressFamily.Unspecified, this.#buffer.length);
    this.copyTo(copy);
    return copy;
  }

  /**
   * Reads the present address as an immutable value.
   *
   * @returns An `IPEndPoint` or a `UnixDomainSocketEndPoint`.
   * @throws {NotSupportedError} If the family has no end point class.
   * @throws {RangeError} If the size is too small for the family.
   */
  toEndPoint(): EndPoint {
    const family = this.family;
    if (ipSizeOf(family) > 0) return readIPEndPoint(this.#buffer, this.#size);
    if (family === AddressFamily.Unix) return readUnixEndPoint(this.#buffer, this.#size);
    throw new NotSupportedError(
      `Cannot create an end point from ${this}: its family is neither IP nor Unix`,
    );
  }

  /**
   * Prints the address.
   *
   * @returns The text of its end point. If it has none: the family, the size and the other bytes,
   * as in `Unspecified:4:{0,0}`.
   */
  toString(): string {
    const family = this.family;
    const ipSize = ipSizeOf(family);
    const isUnix = family === AddressFamily.Unix && this.#size !== 1;
    if (isUnix || (ipSize > 0 && this.#size >= ipSize)) return this.toEndPoint().toString();
    const bytes = this.#buffer.subarray(HEADER_SIZE, this.#size).join(",");
    return `${familyName(family)}:${this.#size}:{${bytes}}`;
  }

  /**
   * Gives the form that `JSON.stringify` stores.
   *
   * @returns The same text as {@linkcode SocketAddress.toString}.
   */
  toJSON(): string {
    return this.toString();
  }

  #hasPort(): boolean {
    return this.#size >= 4 && ipSizeOf(readFamily(this.#buffer)) > 0;
  }
}

/** Throws unless `value` is a SocketAddress. */
export function checkSocketAddress(
  action: string,
  name: string,
  value: unknown,
): asserts value is SocketAddress {
  if (!(value instanceof SocketAddress)) throw wrongType(action, name, "a SocketAddress", value);
}
