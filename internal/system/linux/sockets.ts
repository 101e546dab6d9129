import { withErrno } from "../../ffi.ts";
import { openPollSelector } from "../portable/poll_selector.ts";
import { openPosixCalls, SOCK_DGRAM, SOCK_STREAM } from "../posix/socket_calls.ts";
import type { SocketSystem } from "../socket_system.ts";
import { openEpollSelector } from "./epoll_selector.ts";
import { isPortable, LIBC, openLibc, openLibcErrno } from "./libc.ts";
import { pollSystem } from "./poll_system.ts";
import { SOL_SOCKET, TABLES } from "./socket_tables.ts";

const SOCK_NONBLOCK = 0x800;
const SOCK_CLOEXEC = 0x80000;
const FIONREAD = 0x541b;
const SO_MEMINFO = 55;
const SK_MEMINFO_DROPS = 8;

const CONTROL = {
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  accept4: { parameters: ["i32", "buffer", "buffer", "i32"], result: "i32" },
  ioctl: { parameters: ["i32", "u32", "buffer"], result: "i32" },
} as const;

const BATCHES = {
  recvmmsg: { parameters: ["i32", "buffer", "u32", "i32", "buffer"], result: "i32" },
  sendmmsg: { parameters: ["i32", "buffer", "u32", "i32"], result: "i32" },
} as const;

export function loadSockets(): SocketSystem {
  const errno = openLibcErrno();
  const { transfer, control, poll } = openPosixCalls(LIBC, errno);
  const { socket, accept4, ioctl } = withErrno(errno, openLibc(CONTROL));
  return {
    ...TABLES,
    errno,
    transfer,
    poll,
    control: {
      ...control,
      // A datagram socket itself blocks, so that a blocking receive is one system call, as in C.
      open: (domain, isStream) =>
        socket(domain, (isStream ? SOCK_STREAM | SOCK_NONBLOCK : SOCK_DGRAM) | SOCK_CLOEXEC, 0),
      accept: (fd, name, size) => accept4(fd, name, size, SOCK_NONBLOCK | SOCK_CLOEXEC),
      cancelConnect(fd): void {
        const unspecified = new Uint8Array(16);
        control.connect(fd, unspecified, unspecified.length);
        // Cancelling leaves ECONNRESET behind.
        control.getsockopt(fd, SOL_SOCKET, TABLES.options.error[1], unspecified, Int32Array.of(4));
      },
      available(fd): number {
        const count = new Int32Array(1);
        return ioctl(fd, FIONREAD, count) || count[0];
      },
    },
    capabilities: {
      batches: { ...openLibc(BATCHES), waitForOne: 0x10000 },
      offload: { level: 17, send: 103, receive: 104, mostSegments: 64, mostBytes: 65507 },
      countDrops(fd): number {
        const counts = new Uint32Array(SK_MEMINFO_DROPS + 1);
        const size = Int32Array.of(counts.byteLength);
        return control.getsockopt(fd, SOL_SOCKET, SO_MEMINFO, counts, size) ||
          counts[SK_MEMINFO_DROPS];
      },
    },
    openSelector: isPortable()
      ? (onWake) => openPollSelector(pollSystem(), onWake)
      : openEpollSelector,
  };
}
