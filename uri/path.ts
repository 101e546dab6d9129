const DOT_SEGMENT = /\/\.\.?(?:\/|$)/;
/** A relative reference that starts so would be read as having a scheme. */
export const COLON_IN_FIRST_SEGMENT = /^[^/?#]*:/;

export function isSlash(character: string | undefined): boolean {
  return character === "/" || character === "\\";
}

/**
 * Removes the `.` and `..` segments (RFC 3986, section 5.2.4). What comes before the first slash,
 * such as a drive, is the root, and no `..` removes it.
 */
export function removeDotSegments(path: string): string {
  if (!DOT_SEGMENT.test(path)) return path;
  const segments = path.split("/");
  const kept = [segments[0]];
  for (let index = 1; index < segments.length; index++) {
    const segment = segments[index];
    if (segment !== "." && segment !== "..") {
      kept.push(segment);
      continue;
    }
    if (segment === ".." && kept.length > 1) kept.pop();
    if (index === segments.length - 1) kept.push("");
  }
  return kept.join("/");
}

/** The path up to and including its last slash. */
export function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** Cuts a path after each slash. */
export function splitSegments(path: string): string[] {
  return path.match(/[^/]*\/|[^/]+/g) ?? [];
}
