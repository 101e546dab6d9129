// @ts-nocheck: tests have no type annotations
// Makes URIs from a grammar, then damages a third of them. Shared by the fuzzer and the comparison
// with .NET. The results are only ever text.
import { seededRandom } from "../support/random.ts";

const words = (text) => text.split(" ");

const WEB_SCHEMES = words("http http https https https ws wss HTTP Https");
const OTHER_SCHEMES = words(
  "ftp gopher nntp telnet ldap net.tcp net.pipe ssh sftp git+ssh postgres redis my-app x1 FTP",
);
const OPAQUE_SCHEMES = words("urn tel data news uuid about magnet sip jar URN");
const WORDS = words(
  "a b c x api v1 v2 users files index.html img.png Docs README a-b a_b ~me 42 2024 q id e f0 .git",
);
const LABELS = words("a b example test www api Example HOST x-y a1 1a srv_1 xn--bcher-kva com org");
const ODD_LABELS = [
  ...words(
    "bücher BÜCHER Über é e\u0301 ß пример ПРИМЕР 例え 中国 ελ مثال 😀 ａｂ İ a\u200eb a\u00adb",
  ),
  ...words("-a a- _a _ 0 999 0x a%41 a~b a!b a*b a,b localhost loopback"),
  "",
  "a".repeat(63),
  "a".repeat(64),
];
const DOTS = words(". .. .. .. ... %2e %2E%2e .%2E %2e. ..a a. a..");
const PUNCTUATION = [..." !\"$&'()*+,;=:@[]<>^`{|}~-._"];
const DELIMITERS = [..."/\\?#%:@.[]"];
const CONTROLS = [..."\t\n\r\0\x1f\x7f"];
const UNICODE = [
  ..."éüÉßñяЖ中文あא€😀\u0301\u00a0\u0085\u200e\u202e\u3002\ue000\ufffd\uffff\u{10fffd}",
  "\ud800",
  "\udc00",
];
const BROKEN_ESCAPES = words("% %2 %zz %ff %C3 %c0%af %E4%B8 %ED%A0%80 %u00e9 %2525");

export function uriGenerator(seed) {
  const { below, chance, pick } = seededRandom(seed);
  /** Runs one of the `[weight, make]` choices. */
  const oneOf = (...choices) => {
    let roll = below(choices.reduce((sum, [weight]) => sum + weight, 0));
    return choices.find(([weight]) => (roll -= weight) < 0)[1]();
  };
  const some = (least, most, make) => Array.from({ length: least + below(most - least + 1) }, make);
  const maybe = (probability, make) => chance(probability) ? make() : "";
  const anyCase = (text) => chance(0.7) ? text.toUpperCase() : text.toLowerCase();

  const piece = () =>
    oneOf(
      [76, () => pick(WORDS)],
      [7, () => pick(PUNCTUATION)],
      [5, () => pick(UNICODE)],
      [3, () => anyCase("%" + below(128).toString(16).padStart(2, "0"))],
      [3, () => anyCase(pick(words("%20 %20 %20 %2f %5c %3f %23 %25 %40 %3a %26")))],
      [3, () => anyCase(encodeURIComponent(pick(UNICODE).toWellFormed()))],
      [1, () => pick(BROKEN_ESCAPES)],
      [1, () => pick(DELIMITERS)],
      [1, () => pick(CONTROLS)],
    );
  const text = () => some(1, 2, piece).join("");
  const segment = () => oneOf([82, text], [14, () => pick(DOTS)], [4, () => ""]);
  const path = (slash = "/") =>
    some(0, 4, () => (chance(0.02) ? pick(["/", "\\"]) : slash) + segment()).join("") +
    maybe(0.2, () => slash);
  const tail = () =>
    maybe(0.35, () => "?" + some(0, 3, () => `${text()}=${text()}`).join("&")) +
    maybe(0.2, () => "#" + maybe(0.9, text));

  const quad = () => some(4, 4, () => pick([0, 1, 127, 255, below(256)])).join(".");
  const number = () => {
    const value = pick([0, 1, 127, below(256), below(256), below(70000), below(2 ** 32 + 2 ** 28)]);
    return pick([`${value}`, `${value}`, `0${value.toString(8)}`, `0x${value.toString(16)}`]);
  };
  const group = () => anyCase(pick([0, 0, 1, 0xffff, 0x5efe, below(65536)]).toString(16));
  const ipv6 = () =>
    oneOf(
      [2, () => pick(words(":: ::1 0:0:0:0:0:0:0:1 ::ffff:127.0.0.1 2001:0DB8::0001 fe80::1"))],
      [2, () => some(8, 8, group).join(":")],
      [4, () => `${some(0, 4, group).join(":")}::${some(0, 4, group).join(":")}`],
      [2, () => pick(words(":: ::ffff: ::ffff:0: 64:ff9b:: 1:2:3:4:5:6: fe80::5efe:")) + quad()],
    ) + maybe(0.15, () => pick(words("%4 %254 %eth0 %25Eth0 % /64")));
  const label = () => chance(0.08) ? pick(ODD_LABELS) : pick(LABELS);
  const host = () =>
    oneOf(
      [70, () => some(1, 3, label).join(".") + maybe(0.03, () => ".")],
      [4, () => pick(words("localhost LocalHost loopback"))],
      [8, quad],
      [6, () => some(1, 5, number).join(".")],
      [11, () => `[${ipv6()}]`],
      [1, () => ""],
    );
  const port = () => pick([80, 443, 21, 8080, below(65536), below(70000), 0, "", "0080", 65535]);
  const authority = () =>
    maybe(0.12, () => text() + maybe(0.6, () => ":" + text()) + "@") + host() +
    maybe(0.25, () => ":" + port());
  const drive = () => pick([..."cCdZ"]) + (chance(0.9) ? ":" : "|");

  const intact = () =>
    oneOf(
      [52, () => `${pick(WEB_SCHEMES)}://${authority()}${path()}${tail()}`],
      [20, () => `${pick(OTHER_SCHEMES)}://${authority()}${path()}${tail()}`],
      [8, () => `${pick(OPAQUE_SCHEMES)}:${some(1, 3, text).join(pick([..."::/,@"]))}${tail()}`],
      [2, () => `${pick(OTHER_SCHEMES)}:${path()}${tail()}`],
      [4, () => `mailto:${maybe(0.9, () => text() + "@")}${host()}${tail()}`],
      [3, () => `file://${path()}${tail()}`],
      [2, () => `file://${host()}${path()}${tail()}`],
      [2, () => `file:${pick(["///", "///", "//", "/", ""])}${drive()}/${text()}${path()}`],
      [3, () => `/${text()}${path()}`],
      [2, () => `${drive()}\\${text()}${path("\\")}`],
      [2, () => `\\\\${host()}${path("\\")}`],
    );
  const reference = () =>
    oneOf(
      [50, () => segment() + path() + tail()],
      [15, () => "../".repeat(1 + below(4)) + text() + tail()],
      [15, () => path() + tail()],
      [6, () => `//${authority()}${path()}${tail()}`],
      [6, tail],
      [8, intact],
    );

  const character = () => pick(pick([DELIMITERS, PUNCTUATION, UNICODE, CONTROLS, [..."aZ09"]]));
  const edit = (value) => {
    const at = below(value.length + 1);
    const [before, after] = [value.slice(0, at), value.slice(at)];
    return oneOf(
      [3, () => before + character() + after],
      [2, () => before + character() + after.slice(1)],
      [3, () => before + after.slice(1)],
      [1, () => before + after.slice(0, 1) + after],
      [1, () => before],
    );
  };
  const space = () => pick([" ", "  ", "\t", "\n", "\r\n", ""]);
  const worn = (value) => {
    if (chance(1 / 3)) value = chance(0.25) ? edit(edit(value)) : edit(value);
    return chance(0.03) ? space() + value + space() : value;
  };

  return {
    below,
    chance,
    pick,
    /** An absolute URI or a file path, before any damage. Some are still invalid. */
    base: intact,
    absolute: () => worn(intact()),
    reference: () => worn(reference()),
    host: () => worn(host()),
    text: () => worn(some(0, 4, piece).join("")),
    edit,
  };
}
