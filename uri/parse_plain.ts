// A short cut for web URIs that are already canonical. It makes parsing several times faster
// (bench/uri_bench.ts), and the fuzzer holds it to the results of `parse.ts`.
import { UriHostNameType } from "./enums.ts";
import { MAX_LENGTH } from "./parse.ts";
import { type Parts, Trait } from "./parts.ts";
import { HTTP, HTTPS } from "./schemes.ts";

const LABEL = "[a-z0-9][a-z0-9_-]{0,62}";
/** Starts with a letter, so the name is no IPv4 address. */
const LAST_LABEL = "[a-z][a-z0-9_-]{0,62}";
const SEGMENT_CHARACTER = "[\\w.~!$&'()*+,;=:@-]";
const QUERY_CHARACTER = "[\\w.~!$&'()*+,;=:@/?[\\]-]";
const PLAIN = new RegExp(
  `^https?://(?:${LABEL}\\.)*${LAST_LABEL}(?::\\d{1,5})?` +
    `(?:/(?!\\.)${SEGMENT_CHARACTER}*)*(?:\\?${QUERY_CHARACTER}*)?(?:#${QUERY_CHARACTER}*)?$`,
);

/** The parts of the URI, or null where it needs the complete parser. */
export function parsePlain(text: string): Parts | null {
  if (text.length > 2048 || text.length > MAX_LENGTH || !PLAIN.test(text)) return null;
  const isSecure = text.charCodeAt(4) === 0x73;
  const hostStart = isSecure ? 8 : 7;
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
    traits: Trait.Plain | Trait.Slashes | (pathStart === queryStart ? Trait.NoPath : 0),
    userInfo: null,
    host,
    hostType: UriHostNameType.Dns,
    scope: "",
    port,
    path: pathStart === queryStart ? "/" : text.slice(pathStart, queryStart),
    query: text.slice(queryStart, fragmentStart),
    fragment: text.slice(fragmentStart),
  };
}
