import { wrongType } from "../internal/describe.ts";
import { showAs } from "../internal/inspect.ts";
import { liveContents } from "../internal/equality.ts";
import { sendable } from "../internal/sendable.ts";
import { checkSocketAddress, restoreAddress, type SocketAddress } from "./end_points.ts";

const USE = "use a SocketAddressMap";

// Keyed by text, as Bun's `expect` finds the keys of a Map by identity.
const addContents = liveContents((map: SocketAddressMap<unknown>) =>
  new Map(Array.from(map, ([key, value]) => [`${key.family} ${key}`, value]))
);

interface Entry<T> {
  readonly key: SocketAddress;
  readonly hash: number;
  value: T;
  /** The next entry with the same hash. */
  collision: Entry<T> | undefined;
  /** The neighbours in order of insertion. A removed entry keeps `older`, for a paused iteration. */
  older: Entry<T> | undefined;
  newer: Entry<T> | undefined;
  isRemoved: boolean;
}

/**
 * State for each peer: a `Map` whose keys are socket addresses, compared by value. Storing a key
 * copies it, and looking one up allocates nothing, so the address that a receive overwrites can
 * serve as the key. The hash has a random key, so peers cannot choose addresses that collide.
 *
 * As in a `Map`, iteration is in order of insertion, and entries may be added and deleted during it.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IPEndPoint, SocketAddressMap } from "@keelson/core/net";
 *
 * const packets = new SocketAddressMap<number>();
 * const from = IPEndPoint.parse("192.0.2.7:4000").serialize();
 * packets.set(from, 1);
 * from.port = 4001;
 * assert.equal(packets.get(from), undefined);
 * from.port = 4000;
 * assert.equal(packets.get(from), 1);
 * ```
 *
 * @typeParam T The type of the values.
 */
export class SocketAddressMap<T> implements Iterable<[SocketAddress, T]> {
  readonly #byHash = new Map<number, Entry<T>>();
  #oldest: Entry<T> | undefined;
  #newest: Entry<T> | undefined;
  #size = 0;

  static {
    showAs<SocketAddressMap<unknown>>(this, (map) => new Map(map));
  }

  /**
   * Creates a map.
   *
   * @param entries Pairs of address and value to start with.
   */
  constructor(entries?: Iterable<readonly [SocketAddress, T]> | null) {
    addContents(this);
    for (const [key, value] of entries ?? []) this.set(key, value);
  }

  /** The number of entries. */
  get size(): number {
    return this.#size;
  }

  /**
   * Looks up a peer, allocating nothing.
   *
   * @param key The address.
   * @returns Its value, or `undefined`.
   */
  get(key: SocketAddress): T | undefined {
    return this.#find(key, hashOf(key))?.value;
  }

  /**
   * Looks for a peer, allocating nothing.
   *
   * @param key The address.
   * @returns Whether it has an entry.
   */
  has(key: SocketAddress): boolean {
    return this.#find(key, hashOf(key)) !== undefined;
  }

  /**
   * Stores a value. A new key is copied; for a known one, nothing is allocated.
   *
   * @param key The address.
   * @param value Its value.
   * @returns This map.
   */
  set(key: SocketAddress, value: T): this {
    const hash = hashOf(key);
    const entry = this.#find(key, hash);
    if (entry === undefined) this.#add(key.clone(), hash, value);
    else entry.value = value;
    return this;
  }

  /**
   * Looks up a peer, and stores a value if it has none.
   *
   * @param key The address.
   * @param value The value for a new peer.
   * @returns The value that the peer now has.
   */
  getOrInsert(key: SocketAddress, value: T): T {
    const hash = hashOf(key);
    return (this.#find(key, hash) ?? this.#add(key.clone(), hash, value)).value;
  }

  /**
   * Looks up a peer, and computes and stores a value if it has none.
   *
   * @param key The address.
   * @param compute Makes the value for a new peer. It gets a copy of the address, which it may keep.
   * @returns The value that the peer now has.
   */
  getOrInsertComputed(key: SocketAddress, compute: (key: SocketAddress) => T): T {
    checkCallback(compute);
    const entry = this.#find(key, hashOf(key));
    if (entry !== undefined) return entry.value;
    const original = key.clone(); // The callback may overwrite `key`.
    const value = compute(key.clone());
    this.set(original, value);
    return value;
  }

  /**
   * Removes a peer.
   *
   * @param key The address.
   * @returns Whether it had an entry.
   */
  delete(key: SocketAddress): boolean {
    const entry = this.#find(key, hashOf(key));
    if (entry === undefined) return false;

    let before = this.#byHash.get(entry.hash)!;
    if (before !== entry) {
      while (before.collision !== entry) before = before.collision!;
      before.collision = entry.collision;
    } else if (entry.collision === undefined) this.#byHash.delete(entry.hash);
    else this.#byHash.set(entry.hash, entry.collision);

    const { older, newer } = entry;
    if (older === undefined) this.#oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.#newest = older;
    else newer.older = older;
    entry.isRemoved = true;
    entry.newer = entry.collision = undefined;
    this.#size--;
    return true;
  }

  /** Removes every entry. */
  clear(): void {
    for (let entry = this.#oldest; entry !== undefined; entry = entry.newer) {
      entry.isRemoved = true;
      entry.older = undefined;
    }
    this.#byHash.clear();
    this.#oldest = this.#newest = undefined;
    this.#size = 0;
  }

  /**
   * Calls a function for each entry, allocating nothing.
   *
   * @param callback Gets the value, the map's own copy of the key, and the map. It may send to the
   * key or delete it, but must not change it.
   * @param thisArg The `this` of the callback.
   */
  forEach(callback: (value: T, key: SocketAddress, map: this) => void, thisArg?: unknown): void {
    checkCallback(callback);
    for (let entry = this.#oldest; entry !== undefined; entry = this.#after(entry)) {
      callback.call(thisArg, entry.value, entry.key, this);
    }
  }

  /**
   * Iterates over the addresses.
   *
   * @returns A copy of each key.
   */
  *keys(): Generator<SocketAddress, undefined, unknown> {
    for (let entry = this.#oldest; entry !== undefined; entry = this.#after(entry)) {
      yield entry.key.clone();
    }
  }

  /**
   * Iterates over the values.
   *
   * @returns Each value.
   */
  *values(): Generator<T, undefined, unknown> {
    for (let entry = this.#oldest; entry !== undefined; entry = this.#after(entry)) {
      yield entry.value;
    }
  }

  /**
   * Iterates over the entries.
   *
   * @returns A copy of each key, with its value.
   */
  *entries(): Generator<[SocketAddress, T], undefined, unknown> {
    for (let entry = this.#oldest; entry !== undefined; entry = this.#after(entry)) {
      yield [entry.key.clone(), entry.value];
    }
  }

  /**
   * Iterates over the entries.
   *
   * @returns The same as {@linkcode SocketAddressMap.entries}.
   */
  [Symbol.iterator](): Generator<[SocketAddress, T], undefined, unknown> {
    return this.entries();
  }

  #find(key: SocketAddress, hash: number): Entry<T> | undefined {
    let entry = this.#byHash.get(hash);
    while (entry !== undefined && !entry.key.equals(key)) entry = entry.collision;
    return entry;
  }

  #add(key: SocketAddress, hash: number, value: T): Entry<T> {
    const older = this.#newest;
    const collision = this.#byHash.get(hash);
    const entry = { key, hash, value, collision, older, newer: undefined, isRemoved: false };
    this.#byHash.set(hash, entry);
    if (older === undefined) this.#oldest = entry;
    else older.newer = entry;
    this.#newest = entry;
    this.#size++;
    return entry;
  }

  /** Where an iteration goes on from an entry, even one that has been removed meanwhile. */
  #after(entry: Entry<T> | undefined): Entry<T> | undefined {
    while (entry?.isRemoved) entry = entry.older;
    return entry === undefined ? this.#oldest : entry.newer;
  }
}

function hashOf(key: SocketAddress): number {
  checkSocketAddress(USE, "the key", key);
  return key.hashCode();
}

function checkCallback(callback: unknown): void {
  if (typeof callback !== "function") throw wrongType(USE, "the callback", "a function", callback);
}

sendable(SocketAddressMap, "SocketAddressMap", "net/socket_address_map", {
  // The keys go as bytes: in a bundle, the thread's SocketAddress may be another copy of the class.
  save: () => null,
  load: () => new SocketAddressMap(),
  itemsOf: (map) => [...map].flatMap(([{ buffer, size }, value]) => [buffer, size, value]),
  fill(map, items) {
    for (let index = 0; index < items.length; index += 3) {
      map.set(
        restoreAddress(items[index] as Uint8Array, items[index + 1] as number),
        items[index + 2],
      );
    }
  },
});
