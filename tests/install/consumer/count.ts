// A thread that does not import Keelson, which then has to find its own code.
import type { Mutex } from "@keelson/core/threading";

export default function count(mutex: Mutex, counter: Int32Array): void {
  for (let i = 0; i < 2000; i++) {
    using _guard = mutex.acquire();
    counter[0] = counter[0]! + 1;
  }
}
