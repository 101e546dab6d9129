export * from "../../../threading/mod.ts";
