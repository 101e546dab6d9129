// @ts-nocheck: tests have no type annotations
// Stands in for `@std/bytes` under `npm test`, where `jsr:` does not resolve.
import { Buffer } from "node:buffer";

export const concat = (parts) => new Uint8Array(Buffer.concat(parts));
export const equals = (a, b) => Buffer.compare(a, b) === 0;
