// What `@keelson/core` is to a bundler that builds for a browser. The other two modules import
// `node:` modules, which such a bundler refuses even where the program uses nothing of them.
export * from "./errors.ts";
export * from "./format/mod.ts";
export * from "./net/mod.ts";
export * from "./time/mod.ts";
export * from "./uri/mod.ts";
