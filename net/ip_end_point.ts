import { checkInteger, wrongType } from "../internal/describe.ts";
import { AddressFamily, familyName } from "./address_family.ts";
import { badText, checkRoom, isLegacy, requireText, textOf } from "./checks.ts";
import { EndPoint } from "./end_point.ts";
import { checkSource, markComplete } from "./end_point_forms.ts";
import { hostEnd, legacyHostEnd, MAX_PORT, scanPort } from "./end_point_text.ts";
import { hashWords } from "./hash.ts";
import { addressFromBits, addressToBits, checkAddress, type IPAddress } from "./ip_address.ts";
import { bits } from "./ip_bits.ts";
import { scanLegacyAddress, scanLegacyDecimal } from "./ip_legacy_text.ts";
import type { IPParseOptions } from "./ip_parse_options.ts";
import { scanAddress } from "./ip_text.ts";
import { HEADER_SIZE, ipSizeOf, readFamily, readIP, readPort, writeIP } from "./sockaddr.ts";
import { SocketAddress } from "./socket_address.ts";

const CREATE = "create an IP end point";
const KIND = "an end point";
const HOST_NAME = /^[a-z][\w.-]*(?::\d+)?$/i;

/**
 * An IP address and a port. It is immutable.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IPAddress, IPEndPoint } from "@keelson/core/net";
 *
 * const endPoint = IPEndPoint.parse("[::1]:8080");
 * assert.ok(endPoint.equals(new IPEndPoint(IPAddress.IPv6Loopback, 8080)));
 * assert.equal(IPEndPoint.parse("192.0.2.7").port, 0);
 * assert.throws(() => IPEndPoint.parse("[::1]:99999"), /the port is above 65535/);
 * ```
 */
export class IPEndPoint extends EndPoint {
  readonly #address: IPAddress;
  readonly #port: number;

  static {
    markComplete(this);
  }

  /** The lowest port. Binding to it lets the system choose one. */
  static readonly MinPort: number = 0;
  /** The highest port. */
  static readonly MaxPort: number = MAX_PORT;

  /**
   * Creates the end point.
   *
   * @param address An address of either family.
   * @param port An integer from 0 to 65535.
   */
  constructor(address: IPAddress, port: number) {
    super();
    checkAddress(CREATE, address);
    checkInteger(CREATE, "the port", port, 0, MAX_PORT);
    this.#address = address;
    this.#port = port | 0;
  }

  /**
   * Reads an address and an optional decimal port, which defaults to 0. IPv6 needs brackets to have
   * a port: `::1:80` is an address.
   *
   * @param text A string or UTF-8 bytes.
   * @param options Whether to accept all that .NET does.
   * @returns The end point.
   * @throws {FormatError} If the text is not an end point.
   */
  static parse(text: string | Uint8Array, options?: IPParseOptions): IPEndPoint {
    const string = requireText(text, KIND);
    const result = read(string, options);
    if (typeof result !== "string") return result;
    const isName = HOST_NAME.test(string);
    throw badText(string, KIND, isName ? "a host name needs a DnsEndPoint" : result);
  }

  /**
   * Reads an end point as {@linkcode IPEndPoint.parse} does, with no throw.
   *
   * @param text A string or UTF-8 bytes.
   * @param options Whether to accept all that .NET does.
   * @returns The end point, or `null`.
   */
  static tryParse(text: string | Uint8Array, options?: IPParseOptions): IPEndPoint | null {
    const string = textOf(text);
    const result = string === null ? null : read(string, options);
    return typeof result === "string" ? null : result;
  }

  /** The address. */
  get address(): IPAddress {
    return this.#address;
  }

  /** The port. */
  get port(): number {
    return this.#port;
  }

  /** The family of the address. */
  override get addressFamily(): AddressFamily {
    return this.#address.addressFamily;
  }

  /** The size of the native form: 16 for IPv4, and 28 for IPv6. */
  override get socketAddressSize(): number {
    return ipSizeOf(this.#address.addressFamily);
  }

  /**
   * Gives the native form.
   *
   * @returns A new socket address.
   */
  override serialize(): SocketAddress;
  /**
   * Writes the native form into a buffer, allocating nothing.
   *
   * @typeParam Size Always `number`. It lets a subclass declare the first form alone.
   * @param into At least `socketAddressSize` bytes.
   * @returns The number of bytes written.
   */
  override serialize<Size extends number = number>(into: Uint8Array): NoInfer<Size>;
  override serialize(into?: Uint8Array): SocketAddress | number {
    const family = this.#address.addressFamily;
    if (into === undefined) {
      const address = new SocketAddress(family);
      this.#write(address.buffer);
      return address;
    }
    checkRoom(this, into, ipSizeOf(family));
    return this.#write(into);
  }

  /**
   * Reads an IP end point of either family from its native form. This one stays as it is.
   *
   * @param from A socket address, or its bytes.
   * @returns A new end point.
   * @throws {RangeError} If the address is of another family, or too short.
   */
  override create(from: SocketAddress | Uint8Array): IPEndPoint {
    checkSource(from);
    if (from instanceof Uint8Array) return readIPEndPoint(from, from.length);
    return readIPEndPoint(from.buffer, from.size);
  }

  /**
   * Compares address and port.
   *
   * @param other Any value.
   * @returns Whether it is the same end point.
   */
  override equals(other: unknown): boolean {
    return other instanceof IPEndPoint && this.#port === other.#port &&
      this.#address.equals(other.#address);
  }

  /**
   * Orders by address, then by port.
   *
   * @param other The end point to compare with.
   * @returns -1, 0 or 1, as this one comes before, with or after it.
   */
  compareTo(other: IPEndPoint): number {
    if (!(other instanceof IPEndPoint)) {
      throw wrongType("compare end points", "the other one", "an IPEndPoint", other);
    }
    return this.#address.compareTo(other.#address) || Math.sign(this.#port - other.#port);
  }

  /**
   * Hashes the end point with a random key, which differs between threads and between runs.
   *
   * @returns A non-negative integer that equal end points share.
   */
  hashCode(): number {
    addressToBits(this.#address);
    return hashWords(this.#port, bits.w0, bits.w1, bits.w2, bits.w3, bits.scope);
  }

  /**
   * Prints the end point, as in `192.0.2.7:80` or `[::1]:80`.
   *
   * @returns Text that {@linkcode IPEndPoint.parse} reads back.
   */
  override toString(): string {
    const address = this.#address.toString();
    return this.#address.addressFamily === AddressFamily.InterNetworkV6
      ? `[${address}]:${this.#port}`
      : `${address}:${this.#port}`;
  }

  #write(bytes: Uint8Array): number {
    addressToBits(this.#address);
    return writeIP(bytes, this.#port);
  }
}

/** The end point in the first `size` bytes of a socket address. */
export function readIPEndPoint(bytes: Uint8Array, size: number): IPEndPoint {
  const family = readFamily(bytes);
  const needed = ipSizeOf(family);
  if (size < Math.max(needed, HEADER_SIZE)) {
    throw new RangeError(`Cannot ${CREATE} from ${size} bytes: IPv4 takes 16, and IPv6 takes 28`);
  }
  if (needed === 0) {
    throw new RangeError(`Cannot ${CREATE}: the family of the address is ${familyName(family)}`);
  }
  readIP(bytes);
  return new IPEndPoint(addressFromBits(), readPort(bytes));
}

/** The end point, or why the text is none. */
function read(text: string, options: IPParseOptions | undefined): IPEndPoint | string {
  const legacy = isLegacy(options);
  const end = legacy ? legacyHostEnd(text) : hostEnd(text);
  const fault = legacy ? scanLegacyAddress(text, end) : scanAddress(text, end);
  if (fault !== null) return fault;
  const port = legacy ? scanPort(text, end, scanLegacyDecimal) : scanPort(text, end);
  return typeof port === "string" ? port : new IPEndPoint(addressFromBits(), port);
}
