/** What a socket is built on: libc, a runtime's own API, or `node:dgram`. */
export type SocketAdapter = "native" | "deno" | "bun" | "node";

/** Options for the `Socket` constructor. */
export interface SocketOptions {
  /**
   * `"native"` calls libc, and needs Linux. `"runtime"` uses the network API of Deno or Bun.
   * `"auto"`, the default, is native where that is supported and already permitted.
   */
  adapter?: "auto" | "native" | "runtime";
}
