// Every number and layout that is Linux's own, for glibc on x64 and arm64. Both are 64-bit and
// little-endian, and they differ only in `epoll_event`. Offsets of fields count 32-bit words.
import process from "node:process";
import type { OptionKey } from "../handle.ts";

export const AF_UNIX = 1;
export const AF_INET = 2;
export const AF_INET6 = 10;

export const SOCK_STREAM = 1;
export const SOCK_DGRAM = 2;
export const SOCK_NONBLOCK = 0x800;
export const SOCK_CLOEXEC = 0x80000;

/** `MSG_OOB`, `MSG_PEEK` and `MSG_DONTROUTE` have the numbers of `SocketFlags`. */
export const MSG_SHARED_FLAGS = 7;
export const MSG_TRUNC = 0x20;
export const MSG_DONTWAIT = 0x40;
export const MSG_NOSIGNAL = 0x4000;
export const MSG_WAITFORONE = 0x10000;

/** The most bytes that one call moves. */
export const MAX_TRANSFER = 0x7ffff000;
export const PATH_MAX = 4096;
export const FIONREAD = 0x541b;

// The same bits serve poll and epoll.
export const POLLIN = 1;
export const POLLPRI = 2;
export const POLLOUT = 4;
export const POLLERR = 8;
export const POLLHUP = 0x10;
export const POLLRDHUP = 0x2000;
export const EPOLLONESHOT = 1 << 30;
export const EPOLLET = 1 << 31;
export const EPOLL_CLOEXEC = 0x80000;
export const EFD_CLOEXEC = 0x80000;
export const EPOLL_CTL_ADD = 1;
export const EPOLL_CTL_DEL = 2;
export const EPOLL_CTL_MOD = 3;
export const CLOCK_MONOTONIC = 1;
export const TFD_CLOEXEC = 0x80000;

/** `struct epoll_event`, which is packed on x64 only. */
export function epollEventLayout(): { words: number; data: number } {
  return process.arch === "x64" ? { words: 3, data: 1 } : { words: 4, data: 2 };
}

/** `struct mmsghdr`, which starts with a `struct msghdr`. */
export const MSG = {
  name: 0,
  nameSize: 2,
  iov: 4,
  iovCount: 6,
  control: 8,
  controlSize: 10,
  size: 14,
  words: 16,
} as const;
/** `struct iovec`. */
export const IOV = { base: 0, size: 2, words: 4 } as const;
/** `struct cmsghdr`. Its data follows, and is padded to two words. */
export const CMSG = { size: 0, level: 2, type: 3, words: 4 } as const;
/** `struct in_pktinfo`. */
export const PKTINFO4 = { index: 0, local: 1, address: 2, words: 3 } as const;
/** `struct in6_pktinfo`. */
export const PKTINFO6 = { address: 0, index: 4, words: 5 } as const;
/** `struct addrinfo`. */
export const ADDRINFO = { family: 1, type: 2, size: 4, address: 6, next: 10, words: 12 } as const;

export const SOL_SOCKET = 1;
export const SOL_IP = 0;
export const SOL_TCP = 6;
export const SOL_UDP = 17;
export const SOL_IPV6 = 41;

export const SO_MEMINFO = 55;
export const SK_MEMINFO_DROPS = 8;
export const IP_PKTINFO = 8;
export const IP_MULTICAST_IF = 32;
export const IP_ADD_MEMBERSHIP = 35;
export const IP_DROP_MEMBERSHIP = 36;
export const IP_PMTUDISC_DO = 2;
export const IPV6_MULTICAST_IF = 17;
export const IPV6_ADD_MEMBERSHIP = 20;
export const IPV6_DROP_MEMBERSHIP = 21;
export const IPV6_PKTINFO = 50;
export const UDP_SEGMENT = 103;
export const UDP_GRO = 104;

/** The most segments, and the most bytes, that every kernel with GSO takes in one message. */
export const MAX_SEGMENTS = 64;
export const MAX_SEGMENTED_BYTES = 65507;

export const OPTIONS: Record<OptionKey, [level: number, name: number]> = {
  "reuseAddress": [SOL_SOCKET, 2],
  "error": [SOL_SOCKET, 4],
  "dontRoute": [SOL_SOCKET, 5],
  "enableBroadcast": [SOL_SOCKET, 6],
  "sendBufferSize": [SOL_SOCKET, 7],
  "receiveBufferSize": [SOL_SOCKET, 8],
  "keepAlive": [SOL_SOCKET, 9],
  "outOfBandInline": [SOL_SOCKET, 10],
  "linger": [SOL_SOCKET, 13],
  "reusePort": [SOL_SOCKET, 15],
  "noDelay": [SOL_TCP, 1],
  "keepAliveTime": [SOL_TCP, 4],
  "keepAliveInterval": [SOL_TCP, 5],
  "keepAliveRetryCount": [SOL_TCP, 6],
  "ipv4.typeOfService": [SOL_IP, 1],
  "ipv4.ttl": [SOL_IP, 2],
  "ipv4.packetInformation": [SOL_IP, IP_PKTINFO],
  "ipv4.dontFragment": [SOL_IP, 10], // IP_MTU_DISCOVER
  "ipv4.multicastTtl": [SOL_IP, 33],
  "ipv4.multicastLoopback": [SOL_IP, 34],
  "ipv6.ttl": [SOL_IPV6, 16],
  "ipv6.multicastTtl": [SOL_IPV6, 18],
  "ipv6.multicastLoopback": [SOL_IPV6, 19],
  "ipv6Only": [SOL_IPV6, 26],
  "ipv6.packetInformation": [SOL_IPV6, 49],
  "ipv6.dontFragment": [SOL_IPV6, 23], // IPV6_MTU_DISCOVER
  "ipv6.typeOfService": [SOL_IPV6, 67],
};

export const Errno = {
  EPERM: 1,
  ENOENT: 2,
  EINTR: 4,
  EIO: 5,
  EAGAIN: 11,
  ENOMEM: 12,
  EACCES: 13,
  EFAULT: 14,
  ENODEV: 19,
  ENOTDIR: 20,
  EINVAL: 22,
  ENFILE: 23,
  EMFILE: 24,
  ENOSPC: 28,
  EROFS: 30,
  EPIPE: 32,
  ENONET: 64,
  EPROTO: 71,
  ENOTSOCK: 88,
  EDESTADDRREQ: 89,
  EMSGSIZE: 90,
  EPROTOTYPE: 91,
  ENOPROTOOPT: 92,
  EPROTONOSUPPORT: 93,
  ESOCKTNOSUPPORT: 94,
  EOPNOTSUPP: 95,
  EPFNOSUPPORT: 96,
  EAFNOSUPPORT: 97,
  EADDRINUSE: 98,
  EADDRNOTAVAIL: 99,
  ENETDOWN: 100,
  ENETUNREACH: 101,
  ENETRESET: 102,
  ECONNABORTED: 103,
  ECONNRESET: 104,
  ENOBUFS: 105,
  EISCONN: 106,
  ENOTCONN: 107,
  ETIMEDOUT: 110,
  ECONNREFUSED: 111,
  EHOSTDOWN: 112,
  EHOSTUNREACH: 113,
  EALREADY: 114,
  EINPROGRESS: 115,
} as const;

/** Results of `getaddrinfo`. */
export const LOOKUP_ERRORS: Record<number, string> = {
  [-2]: "EAI_NONAME",
  [-3]: "EAI_AGAIN",
  [-5]: "EAI_NODATA",
  [-9]: "EAI_NODATA",
};
