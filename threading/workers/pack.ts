// Structured cloning drops an object's class. So a primitive travels as a stand-in that holds its
// handle, and an error as a record of its fields.
import * as errors from "../../errors.ts";
import { AutoResetEvent } from "../auto_reset_event.ts";
import { closed } from "../state/checks.ts";
import type { Packed } from "./current_thread.ts";
import { KIND, Kind } from "../state/layout.ts";
import { ManualResetEvent } from "../manual_reset_event.ts";
import { Mutex } from "../mutex.ts";
import { Semaphore } from "../semaphore.ts";
import { SpinLock } from "../spin_lock.ts";
import type { Thrown } from "./thread_main.ts";
import { WaitHandle } from "../wait_handle.ts";

interface StandIn {
  readonly handle: SharedArrayBuffer;
}

const CLASSES: Record<number, { fromHandle(handle: SharedArrayBuffer): object }> = {
  [Kind.Mutex]: Mutex,
  [Kind.Semaphore]: Semaphore,
  [Kind.SpinLock]: SpinLock,
  [Kind.ManualResetEvent]: ManualResetEvent,
  [Kind.AutoResetEvent]: AutoResetEvent,
};

const STANDARD_ERROR = /^(Aggregate|Eval|Range|Reference|Suppressed|Syntax|Type|URI)Error$/;

/** Copies arrays, maps, sets and ordinary objects, with what `swap` returns in place of an object. */
function substitute(root: unknown, swap: (value: object) => object | undefined): unknown {
  const copies = new Map<object, object>();
  const unfilled: [original: object, copy: object][] = [];
  const visit = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    let copy = copies.get(value) ?? swap(value);
    if (copy === undefined) {
      copy = emptyLike(value);
      if (copy === undefined) return value;
      unfilled.push([value, copy]);
    }
    copies.set(value, copy);
    return copy;
  };
  const result = visit(root);
  for (const [original, copy] of unfilled) {
    if (original instanceof Map) {
      for (const [key, item] of original) (copy as typeof original).set(visit(key), visit(item));
    } else if (original instanceof Set) {
      for (const item of original) (copy as typeof original).add(visit(item));
    } else {
      for (const [key, item] of Object.entries(original)) {
        const value = visit(item);
        if (key !== "__proto__") Reflect.set(copy, key, value);
        else Object.defineProperty(copy, key, { value, enumerable: true, writable: true });
      }
    }
  }
  return result;
}

function emptyLike(value: object): object | undefined {
  if (Array.isArray(value)) return new Array(value.length);
  if (value instanceof Map) return new Map();
  if (value instanceof Set) return new Set();
  return Object.prototype.toString.call(value) === "[object Object]" ? {} : undefined;
}

/** Makes `value` ready for `postMessage`. */
export function pack(value: unknown): Packed {
  const standIns: StandIn[] = [];
  const copy = substitute(value, (item) => {
    if (!(item instanceof WaitHandle || item instanceof SpinLock)) return undefined;
    if (item.handle === WaitHandle.InvalidHandle) throw closed("send it to a thread", item);
    standIns.push({ handle: item.handle });
    return standIns.at(-1);
  });
  return { value: standIns.length === 0 ? value : copy, standIns };
}

/** The value that was packed, with its primitives open. */
export function unpack({ value, standIns }: Packed): unknown {
  if (standIns.length === 0) return value;
  const known = new Set(standIns);
  return substitute(value, (item) => {
    if (!known.has(item)) return undefined;
    const { handle } = item as StandIn;
    return CLASSES[new Int32Array(handle)[KIND]].fromHandle(handle);
  });
}

/** What a thread threw. Built-in errors and Keelson's get their class back. */
export function unpackThrown(thrown: Thrown): unknown {
  if (!("classes" in thrown)) return thrown.value;
  const { classes, name, message, stack, fields } = thrown;
  if (classes[0] === "DOMException") return new DOMException(message, name);
  const type = classes.map(errorClass).find((type) => type !== undefined) ?? Error;
  const error = Object.setPrototypeOf(new Error(message), type.prototype);
  const define = (key: string, value: unknown, enumerable: boolean): void => {
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  };
  define("name", name, false);
  define("stack", stack, false);
  for (const [key, field] of fields) define(key, unpackThrown(field), key !== "cause");
  if (thrown.errors !== undefined) define("errors", thrown.errors.map(unpackThrown), false);
  return error;
}

function errorClass(name: string): { prototype: object } | undefined {
  const type: unknown = Reflect.get(STANDARD_ERROR.test(name) ? globalThis : errors, name);
  return typeof type === "function" ? type : undefined;
}
