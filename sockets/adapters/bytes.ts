// Facts about a caller's view, read through the engine's own getters. A subclass can override
// `length` or `buffer`, and libc must never be told a false one.
import { wrongType } from "../../internal/describe.ts";

function intrinsic<T>(name: string): (this: Uint8Array) => T {
  return Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), name)!.get!;
}

const getByteLength = intrinsic<number>("byteLength");
const getBuffer = intrinsic<ArrayBufferLike>("buffer");
const getResizable = Object.getOwnPropertyDescriptor(ArrayBuffer.prototype, "resizable")!.get!;
const { at } = Uint8Array.prototype;

/** Up to this size, a loop beats making a view to copy from. */
export const SMALL_COPY = 2048;

export const NO_BYTES: Uint8Array = new Uint8Array(0);

/** The view's present length: 0 once its buffer is detached, or has shrunk past its end. */
export function lengthOf(view: Uint8Array): number {
  return getByteLength.call(view);
}

/**
 * Makes the engine give the view's bytes an address, and tells whether that holds for as long as the
 * view has a length. A resizable buffer over `WebAssembly.Memory` moves when it grows.
 */
export function pin(view: Uint8Array): boolean {
  const buffer = getBuffer.call(view);
  try {
    return !getResizable.call(buffer);
  } catch {
    return true; // It is shared, and so grows in place.
  }
}

/** The length of `buffer`. Throws unless it is a `Uint8Array` that still has its memory. */
export function checkBuffer(action: string, buffer: unknown): number {
  if (!(buffer instanceof Uint8Array)) {
    throw wrongType(action, "the buffer", "a Uint8Array", buffer);
  }
  const length = lengthOf(buffer);
  if (length === 0 && hasLostMemory(buffer)) throw lostBuffer(action);
  return length;
}

function hasLostMemory(view: Uint8Array): boolean {
  try {
    at.call(view, 0);
    return false;
  } catch {
    return true;
  }
}

export function lostBuffer(action: string): TypeError {
  return new TypeError(`Cannot ${action}: the buffer was detached, or has shrunk`);
}

/** Copies `count` bytes. Allocates nothing for a whole view, or up to {@link SMALL_COPY} bytes. */
export function copyBytes(
  source: Uint8Array,
  start: number,
  target: Uint8Array,
  offset: number,
  count: number,
): void {
  if (count > 32 && start === 0 && count === source.length) target.set(source, offset);
  else if (count > SMALL_COPY) target.set(source.subarray(start, start + count), offset);
  else for (let index = 0; index < count; index++) target[offset + index] = source[start + index];
}
