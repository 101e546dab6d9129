import { checkString, describe } from "../internal/describe.ts";
import { AddressFamily, familyName } from "./address_family.ts";
import { checkRoom, decode } from "./checks.ts";
import { EndPoint } from "./end_point.ts";
import { checkSource, markComplete } from "./end_point_forms.ts";
import { HEADER_SIZE, HOST, readFamily, unixNameEnd, writeFamily } from "./sockaddr.ts";
import { SocketAddress } from "./socket_address.ts";

const CREATE = "create a Unix end point";

/** Creates an end point for a name that came from the kernel, and need not be text. */
let fromName: (name: Uint8Array) => UnixDomainSocketEndPoint;

/**
 * The address of a Unix domain socket: a path, or on Linux an abstract name, which starts with
 * `"\0"` and has no file. It is immutable.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { UnixDomainSocketEndPoint } from "@keelson/core/net";
 *
 * const endPoint = new UnixDomainSocketEndPoint("/run/app.sock");
 * assert.equal(endPoint.create(endPoint.serialize()).path, "/run/app.sock");
 * assert.equal(new UnixDomainSocketEndPoint("\0app").toString(), "@app");
 * ```
 */
export class UnixDomainSocketEndPoint extends EndPoint {
  #path: string;
  // The bytes are the identity, so that a peer whose name is not UTF-8 can still be answered.
  #name: Uint8Array;

  static {
    markComplete(this);
    fromName = (name) => {
      const endPoint = new this("-");
      endPoint.#path = decode(name);
      endPoint.#name = name;
      return endPoint;
    };
  }

  /**
   * Creates the end point.
   *
   * @param path A path of up to 107 bytes of UTF-8 (103 on macOS), or `"\0"` and an abstract name
   * of as many.
   */
  constructor(path: string) {
    super();
    this.#name = encodePath(path);
    this.#path = path;
  }

  /** The path. It starts with `"\0"` if it is abstract, and is empty for a peer that has no name. */
  get path(): string {
    return this.#path;
  }

  /** Always `Unix`. */
  override get addressFamily(): AddressFamily {
    return AddressFamily.Unix;
  }

  /** The size of the native form: two bytes, the name, and after a path a NUL. */
  override get socketAddressSize(): number {
    return sizeOf(this.#name);
  }

  /**
   * Gives the native form.
   *
   * @returns A new socket address, with the capacity for any Unix address.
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
    if (into !== undefined) return this.#write(into);
    const address = new SocketAddress(AddressFamily.Unix);
    address.size = this.#write(address.buffer);
    return address;
  }

  /**
   * Reads a Unix end point from its native form. This one stays as it is.
   *
   * @param from A socket address, or exactly its bytes: an abstract name takes all of them.
   * @returns A new end point.
   * @throws {RangeError} If the address is of another family.
   */
  override create(from: SocketAddress | Uint8Array): UnixDomainSocketEndPoint {
    checkSource(from);
    if (from instanceof Uint8Array) return readUnixEndPoint(from, from.length);
    return readUnixEndPoint(from.buffer, from.size);
  }

  /**
   * Compares the bytes of the names. Paths are not resolved.
   *
   * @param other Any value.
   * @returns Whether it is the same end point.
   */
  override equals(other: unknown): boolean {
    return other instanceof UnixDomainSocketEndPoint && this.#name.length === other.#name.length &&
      this.#name.every((byte, index) => byte === other.#name[index]);
  }

  /**
   * Prints the end point.
   *
   * @returns The path, with `@` in place of the NUL that starts an abstract name.
   */
  override toString(): string {
    return this.#path.startsWith("\0") ? `@${this.#path.slice(1)}` : this.#path;
  }

  #write(bytes: Uint8Array): number {
    const name = this.#name;
    const size = sizeOf(name);
    checkRoom(this, bytes, size);
    bytes[size - 1] = 0; // The NUL of a path. Any other last byte is overwritten below.
    writeFamily(bytes, AddressFamily.Unix, size);
    for (let index = 0; index < name.length; index++) bytes[HEADER_SIZE + index] = name[index];
    return size;
  }
}

/** The end point in the first `size` bytes of a socket address. */
export function readUnixEndPoint(bytes: Uint8Array, size: number): UnixDomainSocketEndPoint {
  // For a sender that has no name, Linux writes nothing, not even the family.
  const family = size === 0 ? AddressFamily.Unix : readFamily(bytes);
  if (size === 1) throw new RangeError(`Cannot ${CREATE} from 1 byte: the family takes 2`);
  if (family !== AddressFamily.Unix) {
    throw new RangeError(`Cannot ${CREATE}: the family of the address is ${familyName(family)}`);
  }
  const end = unixNameEnd(bytes, Math.min(size, HEADER_SIZE + HOST.pathCapacity));
  // Not `slice`, which on a Buffer makes no copy.
  return fromName(new Uint8Array(bytes.subarray(HEADER_SIZE, end)));
}

function sizeOf(name: Uint8Array): number {
  const hasNul = name.length > 0 && name[0] !== 0 && name.length < HOST.pathCapacity;
  return HEADER_SIZE + name.length + (hasNul ? 1 : 0);
}

function encodePath(path: string): Uint8Array {
  checkString(CREATE, "the path", path);
  const refuse = (cause: string) =>
    new RangeError(`Cannot ${CREATE} for ${describe(path)}: ${cause}`);
  const isAbstract = path.startsWith("\0");
  if (path === "") throw refuse("the path is empty");
  if (!isAbstract && path.includes("\0")) throw refuse("only an abstract name may hold a NUL");
  if (/\p{Cs}/u.test(path)) throw refuse("the path holds a lone surrogate");
  const name = new TextEncoder().encode(path);
  const limit = HOST.pathCapacity - (isAbstract ? 0 : 1);
  if (name.length > limit) throw refuse(`it takes ${name.length} bytes, and the limit is ${limit}`);
  return name;
}
