// @ts-nocheck: tests have no type annotations
// Wine is lenient about some numbers, so they are also held against the headers.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { C, ERRORS } from "../../../internal/system/windows/socket_tables.ts";
import { needsWindowsHeaders, windowsConstants } from "./windows_headers.ts";

const ERROR_NAMES = { EAGAIN: "WSAEWOULDBLOCK", EPIPE: "WSAESHUTDOWN", EIO: "ERROR_GEN_FAILURE" };

describe("The socket tables of Windows", needsWindowsHeaders, () => {
  it("have the constants and error numbers of its headers", () => {
    const constants = windowsConstants(
      "winbase.h",
      "winerror.h",
      "winsock2.h",
      "ws2ipdef.h",
      "ws2tcpip.h",
      "mswsock.h",
    );
    // MinGW 10 is older than these three. The option tests read them back under Wine.
    const { TCP_KEEPALIVE: _time, TCP_KEEPCNT: _count, TCP_KEEPINTVL: _interval, ...ours } = C;
    for (const [name, number] of Object.entries(ERRORS)) {
      ours[ERROR_NAMES[name] ?? `WSA${name}`] = number;
    }
    assertEquals(
      ours,
      Object.fromEntries(Object.keys(ours).map((name) => [name, constants[name]])),
    );
  });
});
