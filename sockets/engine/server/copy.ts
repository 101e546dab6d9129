// Copies between the slots of a server, as blocks and with no allocation (tests/sockets/serve_test.ts).
import type { BatchSlots } from "../../adapters/batch_slots.ts";
import { copyBytes, SMALL_COPY } from "../../adapters/bytes.ts";

/** Up to this size, a loop is the quickest. */
const TINY = 32;

/** For each source, views of its first 2 ** index bytes. Only a view can be copied as a block. */
const prefixes = new WeakMap<Uint8Array, Uint8Array[]>();

/** The start of `source`: at least `size` bytes, and fewer than twice that. */
function prefixOf(source: Uint8Array, size: number): Uint8Array {
  const power = 32 - Math.clz32(size - 1);
  if (source.length <= 1 << power) return source;
  let views = prefixes.get(source);
  if (views === undefined) prefixes.set(source, views = new Array(17));
  return views[power] ??= source.subarray(0, 1 << power);
}

/** Copies a range to the start of `target`, whose other bytes may change too. */
export function copyToStart(
  source: Uint8Array,
  offset: number,
  size: number,
  target: Uint8Array,
): void {
  if (size > TINY && offset <= Math.max(size, SMALL_COPY)) {
    const prefix = prefixOf(source, offset + size);
    if (prefix.length <= target.length) {
      target.set(prefix);
      if (offset > 0) target.copyWithin(0, offset, offset + size);
      return;
    }
  }
  copyBytes(source, offset, target, 0, size);
}

/** Copies a slot's peer, and the local address that the peer asked. */
export function copyRoute(
  from: BatchSlots,
  fromSlot: number,
  to: BatchSlots,
  toSlot: number,
): void {
  from.addresses[fromSlot].copyTo(to.addresses[toSlot]);
  if (to.packets !== null) to.copyPacket(from, fromSlot, toSlot);
}
