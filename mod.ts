/**
 * Keelson: sockets that make no garbage, locks across Workers and processes, and the address, date,
 * URI and format types around them. Each module can also be imported alone, as `@keelson/core/net`.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { format, IPEndPoint } from "@keelson/core";
 *
 * assert.equal(format("{0,12}", IPEndPoint.parse("[::1]:80")), "    [::1]:80");
 * ```
 *
 * @module
 */
export * from "./errors.ts";
export * from "./format/mod.ts";
export * from "./net/mod.ts";
export * from "./sockets/mod.ts";
export * from "./threading/mod.ts";
export * from "./time/mod.ts";
export * from "./uri/mod.ts";
