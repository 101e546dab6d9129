/** Whether text must be an absolute URI, a relative reference, or may be either. */
export const UriKind = {
  /** Either. `/a` and `//host/a` then count as relative references, not as file paths. */
  RelativeOrAbsolute: 0,
  /** A URI with a scheme, or a rooted file path. */
  Absolute: 1,
  /** A reference that needs a base. */
  Relative: 2,
} as const;
/** A value of {@link UriKind}. */
export type UriKind = typeof UriKind[keyof typeof UriKind];

/** The last part that `Uri.getLeftPart` includes. */
export const UriPartial = {
  /** The scheme and its delimiter. */
  Scheme: 0,
  /** The user information, host and port. */
  Authority: 1,
  /** The path. */
  Path: 2,
  /** The query. */
  Query: 3,
} as const;
/** A value of {@link UriPartial}. */
export type UriPartial = typeof UriPartial[keyof typeof UriPartial];

/** The parts that `Uri.getComponents` gives. Combine them with `|`. */
export const UriComponents = {
  /** The scheme. */
  Scheme: 1,
  /** The user name and password. */
  UserInfo: 2,
  /** The host. */
  Host: 4,
  /** The port, unless it is the scheme's default. */
  Port: 8,
  /** The path. */
  Path: 16,
  /** The query. */
  Query: 32,
  /** The fragment. */
  Fragment: 64,
  /** The port, even if it is the scheme's default. */
  StrongPort: 128,
  /** The host, with Punycode labels turned into Unicode. */
  NormalizedHost: 256,
  /** Keeps the delimiter of a part that is asked for alone. */
  KeepDelimiter: 0x40000000,
  /** The whole URI, with the scope of an IPv6 host. It combines with nothing else. */
  SerializationInfoString: -0x80000000,
  /** Every part. */
  AbsoluteUri: 127,
  /** `Host | StrongPort`. */
  HostAndPort: 132,
  /** `UserInfo | Host | StrongPort`. */
  StrongAuthority: 134,
  /** `Scheme | Host | Port`. */
  SchemeAndServer: 13,
  /** `Scheme | Host | Port | Path | Query`. */
  HttpRequestUrl: 61,
  /** `Path | Query`. */
  PathAndQuery: 48,
} as const;
/** Any combination of the flags of {@link UriComponents}. */
export type UriComponents = number;

/** How `Uri.getComponents` writes special characters. */
export const UriFormat = {
  /** Escaped, as `absoluteUri` is. */
  UriEscaped: 1,
  /** Fully unescaped. The result may read as another URI. */
  Unescaped: 2,
  /** Unescaped, apart from control characters and characters with a meaning in a URI. */
  SafeUnescaped: 3,
} as const;
/** A value of {@link UriFormat}. */
export type UriFormat = typeof UriFormat[keyof typeof UriFormat];

/** The kinds of host. */
export const UriHostNameType = {
  /** The URI has no host, or the name is not valid. */
  Unknown: 0,
  /** An empty host, or a name that UNC allows and DNS does not. */
  Basic: 1,
  /** A DNS name, in ASCII or Unicode. */
  Dns: 2,
  /** An IPv4 address. */
  IPv4: 3,
  /** An IPv6 address. */
  IPv6: 4,
} as const;
/** A value of {@link UriHostNameType}. */
export type UriHostNameType = typeof UriHostNameType[keyof typeof UriHostNameType];
