export * from "../../../sockets/mod.ts";
