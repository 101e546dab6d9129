/**
 * URIs and relative references of any scheme (RFC 3986 and 3987), in the canonical form of .NET.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { Uri } from "@keelson/core/uri";
 *
 * const base = new Uri("HTTPS://Example.com:443/files/");
 * assert.equal(new Uri(base, "a b.txt").absoluteUri, "https://example.com/files/a%20b.txt");
 * assert.equal(base.isBaseOf(new Uri(base, "%2e%2e/secret")), false);
 * ```
 *
 * @module
 */
export { FormatError, InvalidOperationError, UriFormatError } from "../errors.ts";
export { UriComponents, UriFormat, UriHostNameType, UriKind, UriPartial } from "./enums.ts";
export { Uri } from "./uri.ts";
export { UriBuilder } from "./uri_builder.ts";
