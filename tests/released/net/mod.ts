export * from "../../../net/mod.ts";
