import process from "node:process";
import { IOError } from "../../errors.ts";

export const LONGEST_NAME = 128;

const PREFIX = /^(Global|Local)\\/;

/** Why a string is no name, in words that follow a colon, and the error for that; or null. */
export function nameFault(name: string): [cause: string, type: new (text: string) => Error] | null {
  if (name === "") return ["the name is empty", RangeError];
  if (name.length > LONGEST_NAME) {
    return [`a name has at most ${LONGEST_NAME} characters`, RangeError];
  }
  const rest = name.replace(PREFIX, "");
  if (rest.includes("\\")) {
    return ["a backslash can only end the prefix Global\\ or Local\\", IOError];
  }
  if (rest === "" || rest === "." || rest === ".." || rest.includes("/") || rest.includes("\0")) {
    return ["after its prefix, a name must be a valid file name", IOError];
  }
  return null;
}

/**
 * The file of a valid name. No character of the name reaches the path, and 128 characters of any
 * script fit. UTF-16 keeps names apart that differ only in a lone surrogate.
 */
export function fileNameOf(name: string): string {
  const hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  const digest = hash.update(name.replace(PREFIX, ""), "utf16le").digest("hex");
  return `${name.startsWith("Global\\") ? "global" : "local"}-${digest}`;
}
