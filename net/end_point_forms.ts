// Gives the buffer forms of `serialize` and `create` to subclasses of EndPoint that lack them.
//
// JavaScript has no overloads: a subclass's `serialize()` hides both forms of the base class, and
// would ignore a buffer. So each instance of a user's class gets two hidden methods of its own,
// which stand in front of the class's and translate.
import { wrongType } from "../internal/describe.ts";
import { AddressFamily } from "./address_family.ts";
import { checkRoom } from "./checks.ts";
import type { EndPoint } from "./end_point.ts";
import { HEADER_SIZE, MAX_SIZE } from "./sockaddr.ts";
import type { SocketAddress } from "./socket_address.ts";

const COMPLETE = Symbol("complete");

// Handed over, not imported: socket_address.ts needs the subclasses of EndPoint, and in a cycle
// one of them would be defined before its base class.
let SocketAddressClass: typeof SocketAddress;

/** Makes the SocketAddress class known to this file. */
export function provideSocketAddress(type: typeof SocketAddress): void {
  SocketAddressClass = type;
}

/** Declares that a class, but not its subclasses, has both forms of both methods. */
export function markComplete(type: object): void {
  Object.defineProperty(type, COMPLETE, { value: type });
}

/** Adds the buffer forms to a new instance of `type`, unless that class is complete. */
export function addBufferForms(endPoint: EndPoint, type: object): void {
  if ((type as { [COMPLETE]?: object })[COMPLETE] === type) return;
  Object.defineProperties(endPoint, {
    serialize: { value: serialize, configurable: true, writable: true },
    create: { value: create, configurable: true, writable: true },
  });
}

/** Throws unless `from` is a valid argument of `create`. */
export function checkSource(from: unknown): asserts from is SocketAddress | Uint8Array {
  if (from instanceof Uint8Array || from instanceof SocketAddressClass) return;
  throw wrongType("create an end point", "the source", "a SocketAddress or a Uint8Array", from);
}

function serialize(this: EndPoint, into?: Uint8Array): SocketAddress | number {
  if (into !== undefined) checkRoom(this, into, 0);
  const result: unknown = Object.getPrototypeOf(this).serialize.call(this, into);
  if (into !== undefined && typeof result === "number") return result;
  if (!(result instanceof SocketAddressClass)) {
    throw wrongType("serialize an end point", "what serialize() gives", "a SocketAddress", result);
  }
  if (into === undefined) return result;
  const { buffer, size } = result;
  checkRoom(this, into, size);
  for (let index = 0; index < size; index++) into[index] = buffer[index];
  return size;
}

function create(this: EndPoint, from: SocketAddress | Uint8Array): EndPoint {
  checkSource(from);
  const address = from instanceof Uint8Array ? copyOf(from) : from;
  return Object.getPrototypeOf(this).create.call(this, address);
}

function copyOf(bytes: Uint8Array): SocketAddress {
  const size = Math.min(bytes.length, MAX_SIZE);
  const address = new SocketAddressClass(AddressFamily.Unspecified, Math.max(size, HEADER_SIZE));
  address.buffer.set(bytes.subarray(0, size));
  address.size = size;
  return address;
}
