// A thread that imports Keelson, and must get a mutex of that same copy.
import { Mutex } from "@keelson/core/threading";
import count from "./count.ts";

export default function (mutex: unknown, counter: Int32Array): void {
  if (!(mutex instanceof Mutex)) throw new TypeError("The argument is not a Mutex");
  count(mutex, counter);
}
