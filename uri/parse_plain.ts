// A short cut for web URIs that are already canonical. It parses them several times faster
// (bench/uri_bench.ts), and the fuzzer holds it to the results of `parse.ts`.
import { UriHostNameType } from "./enums.ts";
import { type Parts, Trait } from "./parts.ts";
import { HTTP, HTTPS } from "./schemes.ts";

/** Bounds the backtracking stack of the pattern. */
const LONGEST = 4096;

const LABEL = "[a-z0-9][a-z0-9_-]{0,62}";
/** Starts with a letter, so the name is no IPv4 address. */
const LAST_LABEL = "[a-z][a-z0-9_-]{0,62}";
/** In upper case, and not of an unreserved character. */
const ESCAPE = "%(?:[0189A-F][0-9A-F]|2[0-9A-CF]|3[A-F]|[46]0|5[B-E]|7[B-DF])";

/** Any number of escapes, unreserved characters, sub-delimiters and `others`. */
function run(others: string): string {
  const characters = `[\\w.~!$&'()*+,;=${others}-]*`;
  return `${characters}(?:${ESCAPE}${characters})*`;
}

function plainPattern(userInfo: string): RegExp {
  return new RegExp(
    `^https?://${userInfo}(?:${LABEL}\\.)*${LAST_LABEL}(?::\\d{1,5})?` +
      `(?:/(?!\\.)${run(":@")})*(?:\\?${run(":@/?[\\]")})?(?:#${run(":@/?[\\]")})?$`,
  );
}

const PLAIN = plainPattern("");
const PLAIN_WITH_USER = plainPattern(`${run(":")}@`);

/** The parts of the URI, or null where it needs the complete parser. */
export function parsePlain(text: string): Parts | null {
  if (text.length > LONGEST) return null;
  const isSecure = text.charCodeAt(4) === 0x73; // "s"
  let hostStart = isSecure ? 8 : 7;
  let userInfo = null;
  if (!PLAIN.test(text)) {
    const at = text.indexOf("@");
    if (at < 0 || !PLAIN_WITH_USER.test(text)) return null;
    userInfo = text.slice(hostStart, at);
    hostStart = at + 1;
  }
  let fragmentStart = text.indexOf("#", hostStart);
  if (fragmentStart < 0) fragmentStart = text.length;
  let queryStart = text.indexOf("?", hostStart);
  if (queryStart < 0 || queryStart > fragmentStart) queryStart = fragmentStart;
  let pathStart = text.indexOf("/", hostStart);
  if (pathStart < 0 || pathStart > queryStart) pathStart = queryStart;
  let hostEnd = text.indexOf(":", hostStart);
  let port = isSecure ? 443 : 80;
  if (hostEnd < 0 || hostEnd > pathStart) hostEnd = pathStart;
  else port = Number(text.slice(hostEnd + 1, pathStart));
  const host = text.slice(hostStart, hostEnd);
  if (port > 0xffff || host === "loopback") return null;
  return {
    scheme: isSecure ? "https" : "http",
    syntax: isSecure ? HTTPS : HTTP,
    traits: Trait.Escaped | Trait.Slashes,
    userInfo,
    host,
    hostType: UriHostNameType.Dns,
    scope: "",
    port,
    path: pathStart === queryStart ? "/" : text.slice(pathStart, queryStart),
    query: text.slice(queryStart, fragmentStart),
    fragment: text.slice(fragmentStart),
  };
}
