// @ts-nocheck: tests have no type annotations
// macOS cannot be run here, so its numbers are held against tables generated from Apple's headers.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { C, TABLES } from "../../../internal/system/darwin/socket_tables.ts";
import { addressLayoutOf } from "../../../internal/system/platform.ts";
import {
  F_GETFL,
  F_SETFD,
  F_SETFL,
  FD_CLOEXEC,
  SOCK_DGRAM,
  SOCK_STREAM,
} from "../../../internal/system/posix/socket_calls.ts";
import { ERROR, HANG_UP, READABLE, URGENT, WRITABLE } from "../../../internal/system/selector.ts";
import { SocketFlags, SocketShutdown } from "../../../sockets/mod.ts";
import { ARCHITECTURES, darwinHeaders, needsDarwinHeaders } from "./darwin_headers.ts";

for (const architecture of ARCHITECTURES) {
  describe(`The socket tables of macOS on ${architecture}`, needsDarwinHeaders, () => {
    it("have Apple's constants and error numbers", () => {
      const { constants } = darwinHeaders(architecture);
      const ours = {
        ...C,
        ...TABLES.errors,
        F_GETFL,
        F_SETFD,
        F_SETFL,
        FD_CLOEXEC,
        SOCK_DGRAM,
        SOCK_STREAM,
        AF_UNIX: 1,
        AF_INET: 2,
        AF_INET6: addressLayoutOf("darwin").inet6,
        MSG_OOB: SocketFlags.OutOfBand,
        MSG_PEEK: SocketFlags.Peek,
        MSG_DONTROUTE: SocketFlags.DontRoute,
        SHUT_RD: SocketShutdown.Receive,
        SHUT_WR: SocketShutdown.Send,
        SHUT_RDWR: SocketShutdown.Both,
        POLLIN: READABLE,
        POLLPRI: URGENT,
        POLLOUT: WRITABLE,
        POLLERR: ERROR,
        POLLHUP: HANG_UP,
      };
      assertEquals(
        ours,
        Object.fromEntries(Object.keys(ours).map((name) => [name, constants[name]])),
      );
    });

    it("have Apple's layouts", () => {
      const { struct } = darwinHeaders(architecture);
      /** `fields` maps each of our names to Go's. */
      function check(layout, name, fields, words = layout.words) {
        const { offsets, size } = struct(name);
        const pairs = Object.entries(fields);
        assertEquals(
          [words * 4, ...pairs.map(([ours]) => layout[ours] * 4)],
          [size, ...pairs.map(([, theirs]) => offsets[theirs])],
          name,
        );
      }
      const { message, iovec, controlMessage, packet4, packet6 } = TABLES;
      check(message, "Msghdr", {
        name: "Name",
        nameSize: "Namelen",
        iov: "Iov",
        iovCount: "Iovlen",
        control: "Control",
        controlSize: "Controllen",
      }, message.size);
      check(iovec, "Iovec", { base: "Base", size: "Len" });
      check(controlMessage, "Cmsghdr", { size: "Len", level: "Level", type: "Type" });
      assertEquals(controlMessage.align * 4, struct("Cmsghdr").align);
      check(packet4, "Inet4Pktinfo", { index: "Ifindex", local: "Spec_dst", address: "Addr" });
      check(packet6, "Inet6Pktinfo", { address: "Addr", index: "Ifindex" });
      assertEquals(struct("PollFd").offsets, { Fd: 0, Events: 4, Revents: 6 });
      assertEquals(struct("RawSockaddrInet4").offsets, {
        Len: 0,
        Family: 1,
        Port: 2,
        Addr: 4,
        Zero: 8,
      });
      assertEquals(struct("RawSockaddrInet6").offsets, {
        Len: 0,
        Family: 1,
        Port: 2,
        Flowinfo: 4,
        Addr: 8,
        Scope_id: 24,
      });
      assertEquals(struct("RawSockaddrUnix").size, 2 + addressLayoutOf("darwin").pathCapacity);
      assertEquals(
        [
          TABLES.options.linger[2].encode(1).byteLength,
          ...[4, 16].map((size) => TABLES.membership(true, new Uint8Array(size), 1)[2].length),
        ],
        ["Linger", "IPMreq", "IPv6Mreq"].map((name) => struct(name).size),
      );
    });
  });
}
