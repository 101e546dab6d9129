/** How IP addresses, end points and networks are read from text. */
export interface IPParseOptions {
  /**
   * Accept exactly what .NET accepts: short, octal and hexadecimal IPv4 (`127.1`, `010.0.0.1`,
   * `0x7f000001`), an IPv6 address with a port to drop, and unknown zones. Programs disagree about
   * what such text means, so leave this off for text that guards access. Defaults to `false`.
   */
  readonly legacy?: boolean;
}
