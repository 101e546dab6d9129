// Writes the parts of a URI in each format.
import { UriComponents, UriFormat, UriHostNameType, UriPartial } from "./enums.ts";
import {
  escapeControls,
  escapePart,
  escapeRun,
  escapeText,
  needsNormalizing,
  normalize,
  unescapeAll,
  unescapeSafely,
} from "./escaping.ts";
import { toUnicode } from "./idna.ts";
import { has, type Parts, Trait } from "./parts.ts";
import { isSlash, removeDotSegments } from "./path.ts";

/** The format of `toString`: as `SafeUnescaped`, but raw control characters stay raw. */
export const DISPLAY = 0;
export type Format = UriFormat | typeof DISPLAY;

/** A flag for {@link write}, beside those of `UriComponents`. */
export const WITH_SCOPE = 512;

const PATH_ENDINGS = /[?#]/g;

function isReady(parts: Parts, format: Format): boolean {
  return format === UriFormat.UriEscaped && has(parts, Trait.Escaped);
}

function convert(text: string, format: Format, inQuery: boolean): string {
  switch (format) {
    case UriFormat.UriEscaped:
      return escapePart(text);
    case UriFormat.Unescaped:
      return unescapeAll(text);
    case UriFormat.SafeUnescaped:
      return escapeControls(unescapeSafely(text, inQuery));
    case DISPLAY:
      return unescapeSafely(text, inQuery);
  }
}

export function writeUserInfo({ userInfo }: Parts, format: Format): string {
  return userInfo === null ? "" : convert(userInfo, format, false);
}

export function writePath(parts: Parts, format: Format): string {
  let { path } = parts;
  if (isReady(parts, format)) return path;
  if (!has(parts, Trait.Implicit)) path = convert(path, format, false);
  else if (format === UriFormat.UriEscaped) path = escapeText(path);
  else if (format !== UriFormat.Unescaped) {
    path = convert(path.replaceAll("%", "%25"), format, false);
  }
  // Only a path that no query or fragment can follow holds these.
  const mayHoldEndings = has(parts, Trait.Implicit) || !parts.syntax.allowsQuery;
  return format === UriFormat.Unescaped || !mayHoldEndings
    ? path
    : path.replace(PATH_ENDINGS, escapeRun);
}

export function writeQuery(parts: Parts, format: Format): string {
  return isReady(parts, format) ? parts.query : convert(parts.query, format, true);
}

export function writeFragment(parts: Parts, format: Format): string {
  return isReady(parts, format) ? parts.fragment : convert(parts.fragment, format, false);
}

/** The host, with the scope of an IPv6 address inside its brackets. */
export function scopedHostOf({ host, scope }: Parts): string {
  return scope === "" ? host : `${host.slice(0, -1)}${scope}]`;
}

function writeHost(parts: Parts, components: UriComponents): string {
  if (components & WITH_SCOPE) return scopedHostOf(parts);
  const { host, hostType } = parts;
  const decodes = components & UriComponents.NormalizedHost && hostType === UriHostNameType.Dns;
  return decodes ? toUnicode(host) : host;
}

function writePort({ port, syntax }: Parts, components: UriComponents): string {
  const isShown = components & UriComponents.StrongPort
    ? port >= 0
    : components & UriComponents.Port && port !== syntax.defaultPort;
  return isShown ? `:${port}` : "";
}

/** The chosen parts, each with its delimiter. */
export function write(parts: Parts, components: UriComponents, format: Format): string {
  let text = "";
  if (components & UriComponents.Scheme) {
    text = parts.scheme + (has(parts, Trait.Slashes) ? "://" : ":");
  }
  if (components & UriComponents.UserInfo && parts.userInfo !== null) {
    text += writeUserInfo(parts, format) + "@";
  }
  if (components & (UriComponents.Host | UriComponents.NormalizedHost)) {
    text += writeHost(parts, components);
  }
  text += writePort(parts, components);
  if (components & UriComponents.Path) {
    if (has(parts, Trait.SlashBeforeDrive)) text += "/";
    text += writePath(parts, format);
  }
  if (components & UriComponents.Query) text += writeQuery(parts, format);
  if (components & UriComponents.Fragment) text += writeFragment(parts, format);
  return text;
}

/** As {@link write}, but a part that is asked for alone loses its delimiter. */
export function extract(parts: Parts, components: UriComponents, format: UriFormat): string {
  switch (components) {
    case UriComponents.SerializationInfoString:
      return write(parts, UriComponents.AbsoluteUri | WITH_SCOPE, format);
    case UriComponents.Scheme:
      return parts.scheme;
    case UriComponents.UserInfo:
      return writeUserInfo(parts, format);
    case UriComponents.Port:
    case UriComponents.StrongPort:
      return writePort(parts, components).slice(1);
    case UriComponents.Path: {
      const path = writePath(parts, format);
      return has(parts, Trait.Slashes) && path[0] === "/" ? path.slice(1) : path;
    }
    case UriComponents.Path | UriComponents.KeepDelimiter:
      return writePath(parts, format);
    default:
      return write(parts, components, format);
  }
}

export const UP_TO_PORT = UriComponents.SchemeAndServer | UriComponents.UserInfo;
export const UP_TO_PATH = UP_TO_PORT | UriComponents.Path;
export const UP_TO_QUERY = UP_TO_PATH | UriComponents.Query;

export function writeLeftPart(parts: Parts, last: UriPartial): string {
  const hasAuthority = has(parts, Trait.Slashes) && !has(parts, Trait.Drive);
  if (last === UriPartial.Authority && !hasAuthority) return "";
  const components = [UriComponents.Scheme, UP_TO_PORT, UP_TO_PATH, UP_TO_QUERY][last];
  return write(parts, components, UriFormat.UriEscaped);
}

/** A relative reference, which has no parts, in a format. */
export function writeReference(original: string, format: Format): string {
  let text = original.trim();
  if (!isSlash(text[0]) && needsNormalizing(text)) text = normalize(text, false);
  return format === DISPLAY ? text : convert(text, format, false);
}

/** The unescaped path; in the form of Windows for a drive or a UNC host. */
export function localPathOf(parts: Parts): string {
  const path = writePath(parts, UriFormat.Unescaped);
  if (!has(parts, Trait.Drive | Trait.Unc)) return path;
  if (has(parts, Trait.NoPath)) return `\\\\${parts.host}`;
  const windowsPath = removeDotSegments(path.replaceAll("\\", "/")).replaceAll("/", "\\");
  return has(parts, Trait.Unc) ? `\\\\${parts.host}${windowsPath}` : windowsPath;
}
