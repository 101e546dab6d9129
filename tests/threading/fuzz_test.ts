// @ts-nocheck: tests have no type annotations
import { it } from "@std/testing/bdd";
import { fuzz } from "./fuzz.ts";

it("misuse of threading gives only documented errors, and never hangs", () => fuzz(1, 12_000));
