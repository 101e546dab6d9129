import { NotSupportedError } from "../errors.ts";
import { describe } from "../internal/describe.ts";
import { showAsText } from "../internal/inspect.ts";
import { AddressFamily } from "./address_family.ts";
import { addBufferForms } from "./end_point_forms.ts";
import type { SocketAddress } from "./socket_address.ts";

/**
 * Where a socket sends to or listens. A subclass needs only `serialize()` and
 * `create(SocketAddress)`: the forms that take bytes, and all other members, follow from those two.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { EndPoint, IPAddress, IPEndPoint, type SocketAddress } from "@keelson/core/net";
 *
 * class LocalService extends EndPoint {
 *   constructor(readonly port: number) {
 *     super();
 *   }
 *   override serialize(): SocketAddress {
 *     return new IPEndPoint(IPAddress.Loopback, this.port).serialize();
 *   }
 *   override create(from: SocketAddress): LocalService {
 *     return new LocalService(from.port);
 *   }
 * }
 *
 * const service: EndPoint = new LocalService(5300);
 * const bytes = new Uint8Array(16);
 * assert.equal(service.serialize(bytes), 16);
 * assert.ok(service.create(bytes).equals(service));
 * ```
 */
export abstract class EndPoint {
  static {
    showAsText(this);
  }

  /** Creates the end point. */
  constructor() {
    addBufferForms(this, new.target);
  }

  /** The family of the address. */
  get addressFamily(): AddressFamily {
    return nativeForm(this)?.family ?? AddressFamily.Unspecified;
  }

  /** The number of bytes that `serialize` gives, or `null` if there is no native form. */
  get socketAddressSize(): number | null {
    return nativeForm(this)?.size ?? null;
  }

  /**
   * Gives the native form.
   *
   * @returns A new socket address.
   * @throws {NotSupportedError} If there is no native form.
   */
  serialize(): SocketAddress;
  /**
   * Writes the native form into a buffer. The built-in classes allocate nothing.
   *
   * @typeParam Size Always `number`. It lets a subclass declare the first form alone.
   * @param into At least `socketAddressSize` bytes.
   * @returns The number of bytes written.
   * @throws {NotSupportedError} If there is no native form.
   */
  serialize<Size extends number = number>(into: Uint8Array): NoInfer<Size>;
  serialize(_into?: Uint8Array): SocketAddress | number {
    throw new NotSupportedError(`Cannot serialize ${describe(this)}: it has no native form`);
  }

  /**
   * Reads an end point of this class from its native form. This one stays as it is.
   *
   * @param _from A socket address, or exactly its bytes.
   * @returns A new end point.
   * @throws {NotSupportedError} If there is no native form.
   */
  create(_from: SocketAddress | Uint8Array): EndPoint {
    throw new NotSupportedError(
      `Cannot create ${describe(this)} from a socket address: it has no native form`,
    );
  }

  /**
   * Compares class and native form.
   *
   * @param other Any value.
   * @returns Whether it is the same end point.
   */
  equals(other: unknown): boolean {
    if (other === this) return true;
    return other instanceof EndPoint && other.constructor === this.constructor &&
      (nativeForm(this)?.equals(nativeForm(other)) ?? false);
  }

  /**
   * Prints the end point.
   *
   * @returns The text of its native form, or the name of its class if it has none.
   */
  toString(): string {
    return nativeForm(this)?.toString() ?? this.constructor.name;
  }

  /**
   * Gives the form that `JSON.stringify` stores.
   *
   * @returns The same text as `toString`.
   */
  toJSON(): string {
    return this.toString();
  }
}

function nativeForm(endPoint: EndPoint): SocketAddress | null {
  try {
    return endPoint.serialize();
  } catch (error) {
    if (error instanceof NotSupportedError) return null;
    throw error;
  }
}
