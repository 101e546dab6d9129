// @ts-nocheck: tests have no type annotations
import { inspect } from "node:util";
import { assert, assertEquals, assertFalse, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as module from "../../uri/mod.ts";
import {
  InvalidOperationError,
  Uri,
  UriComponents,
  UriFormat,
  UriFormatError,
  UriHostNameType,
  UriKind,
  UriPartial,
} from "../../uri/mod.ts";
import { PROPERTIES } from "./observe.ts";

const FULL = "https://user:password@www.contoso.com:80/Home/Index.htm?q1=v1&q2=v2#FragmentName";

function assertProperties(text, expected) {
  const uri = new Uri(text);
  const actual = Object.fromEntries(Object.keys(expected).map((name) => [name, uri[name]]));
  assertEquals(actual, expected, text);
}

function assertCanonical(rows) {
  for (const [text, expected] of rows) {
    assertEquals(new Uri(text).absoluteUri, expected, text);
    assertEquals(new Uri(expected).absoluteUri, expected, `${text}, parsed again`);
  }
}

it("uri/mod.ts exports only the public names", () => {
  assertEquals(
    Object.keys(module).sort().join(" "),
    "FormatError InvalidOperationError Uri UriBuilder UriComponents UriFormat UriFormatError " +
      "UriHostNameType UriKind UriPartial",
  );
});

describe("Uri properties", () => {
  it("give every part of a full URI", () => {
    assertProperties(FULL, {
      absolutePath: "/Home/Index.htm",
      absoluteUri: FULL,
      authority: "www.contoso.com:80",
      dnsSafeHost: "www.contoso.com",
      fragment: "#FragmentName",
      host: "www.contoso.com",
      hostNameType: UriHostNameType.Dns,
      idnHost: "www.contoso.com",
      isAbsoluteUri: true,
      isDefaultPort: false,
      isFile: false,
      isLoopback: false,
      isUnc: false,
      localPath: "/Home/Index.htm",
      originalString: FULL,
      pathAndQuery: "/Home/Index.htm?q1=v1&q2=v2",
      port: 80,
      query: "?q1=v1&q2=v2",
      scheme: "https",
      segments: ["/", "Home/", "Index.htm"],
      userInfo: "user:password",
    });
  });

  it("segments leaves out the query and the fragment", () => {
    const path = "/Chapters/Chapter1/Sections/Section1.htm";
    const segments = ["/", "Chapters/", "Chapter1/", "Sections/", "Section1.htm"];
    for (const tail of ["", "#page1?answer=NO"]) {
      assertProperties(`http://www.contoso.com${path}${tail}`, { absolutePath: path, segments });
    }
  });

  it("dnsSafeHost and idnHost keep the scope that host drops", () => {
    for (const scope of ["%254", "%4"]) {
      assertProperties(`http://[fe80::200:39ff:fe36:1a2d${scope}]/temp/example.htm`, {
        host: "[fe80::200:39ff:fe36:1a2d]",
        dnsSafeHost: `fe80::200:39ff:fe36:1a2d${scope}`,
        idnHost: `fe80::200:39ff:fe36:1a2d${scope}`,
      });
    }
  });

  it("idnHost gives Punycode, and refuses what is not safe for DNS", () => {
    assertProperties("http://Bücher.de", { host: "bücher.de", idnHost: "xn--bcher-kva.de" });
    assertProperties("http://１.é.2", { idnHost: "1.xn--9ca.2" });
    assertProperties("http://a\u05d0b", { idnHost: "xn--ab-vld" });
    for (const host of ["a\u00a0b", "a\uff0fb", "a\uff20b", "a\u2100b", "é.xn--b"]) {
      assertThrows(() => new Uri(`http://${host}/`).idnHost, UriFormatError, "host");
    }
  });

  it("isLoopback knows the local names and addresses", () => {
    for (const host of ["127.0.0.1", "127.1", "loopback", "LOCALHOST", "[::1]"]) {
      assert(new Uri(`http://${host}/`).isLoopback, host);
    }
    assert(new Uri("file:///c:Dir/file.txt").isLoopback);
    for (const host of ["128.0.0.1", "127.example.test", "localhost.test", "[::2]"]) {
      assertFalse(new Uri(`http://${host}/`).isLoopback, host);
    }
  });

  it("scheme matches the constants, each with its default port", () => {
    for (
      const [text, scheme, port] of [
        ["file://server/filename.ext", Uri.UriSchemeFile, -1],
        ["ftp://contoso/files/testfile.txt", Uri.UriSchemeFtp, 21],
        ["gopher://example.contoso.com/", Uri.UriSchemeGopher, 70],
        ["http://www.contoso.com/index.htm#search", Uri.UriSchemeHttp, 80],
        ["https://example.contoso.com", Uri.UriSchemeHttps, 443],
        ["mailto:user@contoso.com?subject=uri", Uri.UriSchemeMailto, 25],
        ["net.pipe://h/p", Uri.UriSchemeNetPipe, -1],
        ["net.tcp://h/p", Uri.UriSchemeNetTcp, 808],
        ["news:123456@contoso.com", Uri.UriSchemeNews, -1],
        ["nntp://news.contoso.com/123456@contoso.com", Uri.UriSchemeNntp, 119],
        ["telnet://h", Uri.UriSchemeTelnet, 23],
        ["ws://h", Uri.UriSchemeWs, 80],
        ["wss://h", Uri.UriSchemeWss, 443],
        ["ssh://h", Uri.UriSchemeSsh, -1],
        ["sftp://h", Uri.UriSchemeSftp, -1],
        ["ftps://h", Uri.UriSchemeFtps, -1],
        ["LDAP://h", "ldap", 389],
        ["uuid:1-2", "uuid", -1],
      ]
    ) assertProperties(text, { scheme, port, isDefaultPort: true });
    assertEquals(Uri.SchemeDelimiter, "://");
  });

  it("read file paths the same way on every system", () => {
    assert(new Uri("C:/test/path/file.txt").equals(new Uri("file:///C:/test/path/file.txt")));
    assertProperties("c:\\a b\\#1", {
      absoluteUri: "file:///c:/a%20b/%231",
      localPath: "c:\\a b\\#1",
    });
    assertProperties("/tmp/50%?", { absoluteUri: "file:///tmp/50%25%3F", localPath: "/tmp/50%?" });
    for (const text of ["\\\\server\\folder", "file://server/folder"]) {
      assertProperties(text, { isUnc: true, isFile: true, localPath: "\\\\server\\folder" });
    }
  });
});

describe("Uri canonical form", () => {
  it("removes dot segments, escaped or not, and keeps empty ones", () => {
    assertCanonical([
      ["http://myUrl/../..", "http://myurl/"],
      ["http://myUrl/%2E%2E/%2E%2E", "http://myurl/"],
      ["ftp://myUrl/../..", "ftp://myurl/"],
      ["ftp://myUrl/%2E%2E/%2E%2E", "ftp://myurl/"],
      ["http://h/a//b", "http://h/a//b"],
      ["file:///a/../b\\c", "file:///b%5Cc"],
    ]);
  });

  it("trims pasted white space, which originalString keeps", () => {
    for (const text of [" http://h/é\r\n", "\thttp://h/é ", "\ufeff\u00a0http://h/é\u00a0"]) {
      assertProperties(text, { absoluteUri: "http://h/%C3%A9", originalString: text });
    }
    assertEquals(new Uri(" a/b\n", UriKind.Relative).toString(), "a/b");
  });

  it("is stable where that of .NET is not", () => {
    assertCanonical([
      ["http://Über.de", "http://über.de/"],
      ["http://h/%%32%65", "http://h/%252e"],
      ["http://h/é#a%20", "http://h/%C3%A9#a%20"],
      ["http://1\u200e.1/", "http://1.0.0.1/"],
      ["file:///a/..//other/x", "file:///other/x"],
      ["file:///%2fother/x", "file:///other/x"],
      ["file:///%u00e9", "file:///%25u00e9"],
      ["/c:\\a", "file:///c:%5Ca"],
      ["/c:/a\\..\\b", "file:///c:/b"],
      ["app:%63:/a/../b", "app:c:/b"],
      ["app:/%63:/a/../b", "app:/c:/b"],
      ["g:h", "g:h"],
    ]);
  });
});

describe("Uri constructor", () => {
  it("checks the kind", () => {
    assertFalse(new Uri("/a", UriKind.RelativeOrAbsolute).isAbsoluteUri);
    assertFalse(new Uri("//h/a", UriKind.RelativeOrAbsolute).isAbsoluteUri);
    assert(new Uri("\\\\h\\a", UriKind.RelativeOrAbsolute).isAbsoluteUri);
    assertEquals([new Uri().isAbsoluteUri, new Uri().toString()], [false, ""]);
    assertThrows(() => new Uri("http://h/", UriKind.Relative), UriFormatError, "relative");
    assertThrows(() => new Uri("http://h/", 3), RangeError, "UriKind");
  });

  it("refuses arguments of the wrong type", () => {
    const base = new Uri("http://h/");
    for (const args of [[undefined], [null], [1], [base], [base, null]]) {
      assertThrows(() => new Uri(...args), TypeError);
      assertEquals(Uri.tryCreate(...args), null);
    }
    assertThrows(() => new Uri("http://h/", "a"), TypeError, "UriKind");
    assertThrows(() => Uri.tryCreate("http://h/", "a"), TypeError, "UriKind");
  });

  it("toString keeps escaped what URL would drop, so that it stays under its base", () => {
    const base = new Uri("https://h/files/");
    for (
      const [reference, shown] of [
        [".\t./x", ".%09./x"],
        [".\r\n./x", ".%0D%0A./x"],
        ["..%20", "..%20"],
        ["..\x01", "..%01"],
        ["a%20b%C2%A0", "a b%C2%A0"],
      ]
    ) {
      const uri = new Uri(base, reference);
      assertEquals(String(uri), `https://h/files/${shown}`);
      assertEquals(new URL(uri).href, uri.absoluteUri);
    }
    assertEquals(String(new Uri("%20é\nb%20", UriKind.Relative)), "%20é%0Ab%20");
  });

  it("names the part at fault, where tryCreate gives null", () => {
    for (
      const [text, cause] of [
        [" ", "empty"],
        ["a/b", "scheme is missing"],
        ["1a://h", "scheme must be a letter"],
        ["http:h", '"//"'],
        ["http:///a", "host is missing"],
        ["http://a b/", "host is not"],
        ["http://[::g]/", "IPv6"],
        ["http://h\\a", "backslash"],
        ["http://h:65536/", "port"],
        ["http://h:-1/", "port"],
        ["file://host:1/", "no port"],
        ["file://u@h/", "no user information"],
        ["c:file", "root"],
        ["d:dir\\file", "root"],
      ]
    ) {
      assertThrows(() => new Uri(text), UriFormatError, cause, text);
      assertEquals(Uri.tryCreate(text), null);
    }
  });

  it("never repeats a password in an error", () => {
    const base = new Uri("http://u:hunter2@h/");
    for (
      const action of [
        () => new Uri("http://u:hunter2@h:x/"),
        () => new Uri("http://u:hunter2/x@h/"),
        () => new Uri("http://u:a@hunter2!#@h/"),
        () => new Uri("1u:hunter2@h"),
        () => new Uri("postgres://u:hunter2"),
        () => new Uri("postgres://u:a/hunter2%40h/db"),
        () => new Uri("postgres://h:99999/db?user=u&password=a@hunter2&ssl=1"),
        () => new Uri("/login?PWD=hunter2", UriKind.Relative).host,
        () => new Uri("http://u:hunter2pwd=@h:99999/"),
        () => new Uri("http://u:hunter2@h/" + "a".repeat(70_000)),
        () => new Uri("http://u:hunter2@h/", UriKind.Relative),
        () => new Uri("http://h/", "//u:hunter2@h/"),
        () => new Uri(base, "//u:hunter2@h:x/"),
        () => new Uri("//u:hunter2@h/", UriKind.Relative).host,
        () => new Uri("http://u:hunter2@999.1.1.1/").toURL(),
        () => base.isBaseOf("http://u:hunter2@h/"),
      ]
    ) assertFalse(assertThrows(action).message.includes("hunter2"));
  });

  it("holds to the limits on length", () => {
    const longest = "http://h/".padEnd(65_519, "a");
    assertEquals(new Uri(longest).absoluteUri, longest);
    assertThrows(() => new Uri(longest + "a"), UriFormatError, "65519");
    assertThrows(() => new Uri("a".repeat(65_520), UriKind.Relative), UriFormatError, "65519");
    assertThrows(() => new Uri(new Uri("http://h/"), "a".repeat(65_519)), UriFormatError, "65519");
    assertEquals(new Uri("a".repeat(1023) + ":x").scheme.length, 1023);
    assertThrows(() => new Uri("a".repeat(1024) + ":x"), UriFormatError, "1023");
  });

  it("copes with thousands of ../ or % in a row", () => {
    assertEquals(new Uri("http://h/" + "../".repeat(20_000) + "x").absolutePath, "/x");
    assertEquals(new Uri("http://h/?" + "%".repeat(60_000)).query, "?" + "%25".repeat(60_000));
  });
});

it("Uri throws InvalidOperationError from the absolute-only members of a relative reference", () => {
  const relative = new Uri("a/b?c", UriKind.Relative);
  const absolute = new Uri("http://h/");
  for (const name of PROPERTIES) assertThrows(() => relative[name], InvalidOperationError, name);
  for (
    const action of [
      () => relative.getLeftPart(UriPartial.Path),
      () => relative.getComponents(UriComponents.Path, UriFormat.UriEscaped),
      () => relative.isBaseOf(absolute),
      () => relative.makeRelativeUri(absolute),
      () => absolute.makeRelativeUri(relative),
      () => relative.toURL(),
      () => new Uri(relative, "x"),
    ]
  ) assertThrows(action, InvalidOperationError, "relative");
  assertEquals(Uri.tryCreate(relative, "x"), null);
});

it("Uri.getLeftPart ends at the given part", () => {
  const page = "http://www.contoso.com/index.htm";
  const article = "nntp://news.contoso.com/123456@contoso.com";
  const mail = "mailto:user@contoso.com";
  const news = "news:123456@contoso.com";
  const file = "file://server/filename.ext";
  for (
    const [text, ...expected] of [
      [`${page}?date=today`, "http://", "http://www.contoso.com", page, `${page}?date=today`],
      [`${page}#main`, "http://", "http://www.contoso.com", page, page],
      [`${mail}?subject=uri`, "mailto:", "", mail, `${mail}?subject=uri`],
      [article, "nntp://", "nntp://news.contoso.com", article, article],
      [news, "news:", "", news, news],
      [file, "file://", "file://server", file, file],
    ]
  ) {
    assertEquals(
      Object.values(UriPartial).map((part) => new Uri(text).getLeftPart(part)),
      expected,
    );
  }
  assertThrows(() => new Uri(page).getLeftPart(4), RangeError);
});

describe("Uri.getComponents", () => {
  const uri = new Uri("https://u:p@xn--bcher-kva.de/a%20b%2F%0A?q=%26é#f");
  const C = UriComponents;

  it("gives delimiters with several parts, and with a lone query or fragment", () => {
    for (
      const [components, expected] of [
        [C.Scheme, "https"],
        [C.Scheme | C.KeepDelimiter, "https://"],
        [C.UserInfo, "u:p"],
        [C.Host, "xn--bcher-kva.de"],
        [C.NormalizedHost, "bücher.de"],
        [C.Port, ""],
        [C.StrongPort, "443"],
        [C.Path, "a%20b%2F%0A"],
        [C.Query, "?q=%26%C3%A9"],
        [C.Fragment, "#f"],
        [C.StrongAuthority, "u:p@xn--bcher-kva.de:443"],
        [C.SchemeAndServer, "https://xn--bcher-kva.de"],
        [C.HttpRequestUrl, "https://xn--bcher-kva.de/a%20b%2F%0A?q=%26%C3%A9"],
      ]
    ) assertEquals(uri.getComponents(components, UriFormat.UriEscaped), expected);
  });

  it("unescapes as the format says", () => {
    assertEquals(uri.getComponents(C.PathAndQuery, UriFormat.Unescaped), "/a b/\n?q=&é");
    assertEquals(uri.getComponents(C.PathAndQuery, UriFormat.SafeUnescaped), "/a b%2F%0A?q=%26é");
  });

  it("refuses unknown flags and formats", () => {
    assertThrows(() => uri.getComponents(512, UriFormat.UriEscaped), RangeError);
    assertThrows(() => uri.getComponents(C.SerializationInfoString | C.Host, 1), RangeError);
    assertThrows(() => uri.getComponents(C.Host, 0), RangeError);
  });
});

it("Uri.isWellFormedUriString accepts only text that needs no escaping or mending", () => {
  for (
    const text of [
      "http://www.contoso.com/path???/file name",
      "c:\\directory\\filename",
      "file://c:/directory/filename",
      "http:\\\\host/path/file",
      "http:\\host/path/file",
      "www.contoso.com/path/file",
      "http://h/%zz",
      "http://h/[a]",
      "http://h/#a#b",
      "http://h/\ud800",
      "http://[::1]x",
    ]
  ) assertFalse(Uri.isWellFormedUriString(text, UriKind.Absolute), text);
  for (
    const text of [FULL, "http://[fe80::1%4]/", "http://h/%C3%A9%20", "http://é/😀", "urn:a:b"]
  ) {
    assert(new Uri(text).isWellFormedOriginalString(), text);
  }
  assert(Uri.isWellFormedUriString("../a?b#c", UriKind.Relative));
  assertFalse(Uri.isWellFormedUriString("1:a", UriKind.Relative));
});

it("Uri.equals and hashCode ignore the fragment, the user and the spelling", () => {
  const create = (text) => new Uri(text, UriKind.RelativeOrAbsolute);
  for (
    const [a, b, expected] of [
      ["http://h/a#x", "HTTP://u@H:80/%61#y", true],
      ["http://h/%2f%c3%a9", "http://h/%2Fé", true],
      ["c:\\Dir", "file:///C:/dir", true],
      ["a/b#x", "a/b", true],
      ["http://h/a", "http://h/A", false],
      ["http://h/a%2Fb", "http://h/a/b", false],
      ["http://h/?a", "http://h/?b", false],
      ["http://h/", "http://h:81/", false],
      ["mailto:a@h", "mailto:b@h", false],
      ["file:///Dir", "file:///dir", false],
    ]
  ) {
    assertEquals(create(a).equals(create(b)), expected, `${a} and ${b}`);
    assertEquals(create(a).hashCode() === create(b).hashCode(), expected);
  }
  assertFalse(new Uri("http://h/").equals("http://h/"));
});

it("Uri.toString, toJSON and inspect give their own forms", () => {
  const uri = new Uri("HTTP://[FE80::1%4]:80/é b%23%25");
  assertEquals(uri.toString(), "http://[fe80::1]/é b%23%25");
  assertEquals(inspect(uri), uri.toString());
  assertEquals(JSON.stringify(uri), '"http://[fe80::1%4]/%C3%A9%20b%23%25"');
  assertEquals(JSON.stringify(new Uri(" ../é b", UriKind.Relative)), '"../é b"');
  assertEquals(new Uri("/a%20b").toString(), "file:///a%2520b");
});

it("Uri.fromURL and toURL convert both ways", () => {
  assertEquals(new Uri(FULL).toURL().href, FULL);
  assertEquals(new Uri("http://bücher.de/é").toURL().href, "http://xn--bcher-kva.de/%C3%A9");
  assertEquals(Uri.fromURL(new URL(FULL)).absoluteUri, FULL);
  assertThrows(() => Uri.fromURL(FULL), TypeError);
});
