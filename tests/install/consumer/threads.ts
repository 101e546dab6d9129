// Prints 4000 if two threads share a mutex.
import { Mutex, Thread } from "@keelson/core/threading";

const mutex = new Mutex();
const counter = new Int32Array(new SharedArrayBuffer(4));
const modules = ["./count.ts", "./count_with_import.ts"];
await Thread.joinAllAsync(
  modules.map((module) => Thread.start(new URL(module, import.meta.url), mutex, counter)),
);
console.log(String(counter[0]));
