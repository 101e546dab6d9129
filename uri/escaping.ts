// Percent-encoding. Each function is one pass of a regular expression that cannot backtrack far.

/** One escaped character: an ASCII byte, or a valid UTF-8 sequence (RFC 3629, section 4). */
const ESCAPED_CHARACTER = [
  "%[0-7]H",
  "%(?:[Cc][2-9A-Fa-f]|[Dd]H)T",
  "%[Ee](?:0%[ABab]H|[Dd]%[89]H|[1-9ABCEFabcef]T)T",
  "%[Ff](?:0%[9ABab]H|[1-3]T|4%8H)TT",
].join("|").replaceAll("T", "%[89ABab]H").replaceAll("H", "[0-9A-Fa-f]");
const STRAY_PERCENT = "%(?![0-9A-Fa-f]{2})";

const ESCAPES = new RegExp(ESCAPED_CHARACTER, "g");
const ESCAPES_AND_STRAYS = new RegExp(`${ESCAPED_CHARACTER}|${STRAY_PERCENT}`, "g");
const TO_NORMALIZE = new RegExp(`${ESCAPED_CHARACTER}|%(?=[0-9A-Fa-f]?%)|[^\\0-\\x7f]`, "gu");
/** The escapes of the ASCII characters that are not unreserved. */
const LASTING_ESCAPE = "[01][0-9a-f]|2[0-9a-cf]|3[a-f]|[46]0|5[b-e]|7[b-df]";
const NEEDS_NORMALIZING = new RegExp(`[^\\0-\\x7f]|%(?!${LASTING_ESCAPE})[^]{2}`, "i");

const NOT_UNRESERVED = /[^\w.~-]+/g;
const NOT_IN_URI = /[^\w.~!#$&'()*+,/:;=?@[\]-]+/g;
const NOT_IN_PART = /[^\w.~!#$&'()*+,/:;=?@[\]%-]+|%(?![0-9A-Fa-f]{2})/g;
const MAY_NEED_ESCAPING = /[^\w.~!#$&'()*+,/:;=?@[\]-]/;
const CONTROLS = /\p{Cc}+/gu;
const LEFT_BY_BUILT_IN = /[!'()*]/g;
const LONE_SURROGATES = /\p{Cs}/gu;

/** The ASCII characters that can be unescaped without a change of meaning. */
const HARMLESS = /[\w .~"<>^`{|}-]/;

/** `%XX` for a code from 0 to 255. */
export function escapeByte(code: number): string {
  return (code < 16 ? "%0" : "%") + code.toString(16).toUpperCase();
}

/** Escapes characters that are not unreserved. A lone surrogate becomes U+FFFD. */
export function escapeRun(run: string): string {
  if (run.length === 1 && run < "\x80") return escapeByte(run.charCodeAt(0));
  return encodeURIComponent(run.replace(LONE_SURROGATES, "\ufffd"))
    .replace(LEFT_BY_BUILT_IN, escapeRun);
}

/** Escapes all but the unreserved characters of RFC 3986. */
export function escapeData(text: string): string {
  return text.replace(NOT_UNRESERVED, escapeRun);
}

/** Escapes what no URI may hold, and every `%`. */
export function escapeText(text: string): string {
  return text.replace(NOT_IN_URI, escapeRun);
}

/** Escapes what no URI may hold, and keeps the escapes that are there. */
export function escapePart(text: string): string {
  return MAY_NEED_ESCAPING.test(text) ? text.replace(NOT_IN_PART, escapeRun) : text;
}

export function escapeControls(text: string): string {
  return text.replace(CONTROLS, escapeRun);
}

/** Unescapes every character. Bytes that are not UTF-8 stay escaped. */
export function unescapeAll(text: string): string {
  return text.includes("%") ? text.replace(ESCAPES, decodeURIComponent) : text;
}

/** Whether RFC 3987 lets a character beyond ASCII stand unescaped. */
export function isIriCharacter(code: number, inQuery: boolean): boolean {
  if (code <= 0xffff) {
    return code >= 0xa0 && code <= 0xd7ff || code >= 0xf900 && code <= 0xfdcf ||
      code >= 0xfdf0 && code <= 0xffef || inQuery && code >= 0xe000 && code <= 0xf8ff;
  }
  if ((code & 0xffff) >= 0xfffe || code >= 0xe0000 && code < 0xe1000) return false;
  return inQuery || code < 0xf0000;
}

function unescapeIfHarmless(escape: string, inQuery: boolean): string {
  const character = decodeURIComponent(escape);
  const isHarmless = escape.length === 3
    ? HARMLESS.test(character)
    : isIriCharacter(character.codePointAt(0)!, inQuery);
  return isHarmless ? character : escape;
}

/** Unescapes what a reader can see without a change of meaning. Escapes a stray `%`. */
export function unescapeSafely(text: string, inQuery: boolean): string {
  if (!text.includes("%")) return text;
  return text.replace(
    ESCAPES_AND_STRAYS,
    (match) => match === "%" ? "%25" : unescapeIfHarmless(match, inQuery),
  );
}

/**
 * Whether the text holds Unicode (raw or escaped), an escaped unreserved character or a broken
 * escape. Only then are its parts normalized; otherwise its escapes keep their case.
 */
export function needsNormalizing(text: string): boolean {
  return NEEDS_NORMALIZING.test(text);
}

/**
 * Puts a part in the form of RFC 3987: what may stand unescaped does, and no other Unicode does.
 * A stray `%` just before an escape becomes `stray`, or `%%32%65` would turn into a new `%2e`.
 */
export function normalize(text: string, inQuery: boolean, stray: "%" | "%25" = "%25"): string {
  return text.replace(TO_NORMALIZE, (match) => {
    if (match === "%") return stray;
    if (match[0] === "%") return unescapeIfHarmless(match, inQuery);
    return isIriCharacter(match.codePointAt(0)!, inQuery) ? match : escapeRun(match);
  });
}
