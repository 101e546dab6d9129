// Parses, prints and matches addresses, beside ipaddr.js.
import ipaddr from "ipaddr.js";
import { IPAddress, IPEndPoint, IPNetwork, SocketAddressMap } from "../net/mod.ts";
import { type Case, compare } from "./support/harness.ts";

const SIZE = 1024;
const MASK = SIZE - 1;
let state = 1;
/** A fixed pseudo-random sequence, so that every run times the same texts. */
const below = (limit: number): number => (state = state * 48271 % 0x7fff_ffff) % limit;
const pick = (texts: string[]): string => texts[below(texts.length)];
const group = (): string => below(65536).toString(16);
const groups = (count: number): string => Array.from({ length: count }, group).join(":");
const quad = (): string => Array.from({ length: 4 }, () => below(256)).join(".");
/** Flat strings, as text from a file or a socket is; concatenation leaves ropes. */
const corpus = (make: () => string): string[] =>
  JSON.parse(JSON.stringify(Array.from({ length: SIZE }, make)));

const ipv4 = corpus(quad);
const ipv6 = corpus(() =>
  pick([groups(8), `2001:db8:${groups(2)}::${group()}`, `fe80::${groups(4)}`])
);
const mixed = corpus(() => pick([pick(ipv4), pick(ipv6)]));

// Every result is stored, so that no engine can skip building it.
const results: unknown[] = new Array(SIZE).fill(null);

function parsing(texts: string[], parser: { parse(text: string): unknown }): Case {
  return (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = parser.parse(texts[i & MASK]);
  };
}

// ipaddr.js is faster when it is told the family, so both of its ways are timed.
await compare("parse IPv4", {
  "IPAddress.parse": parsing(ipv4, IPAddress),
  "ipaddr.parse": parsing(ipv4, ipaddr),
  "ipaddr.IPv4.parse": parsing(ipv4, ipaddr.IPv4),
});
await compare("parse IPv6", {
  "IPAddress.parse": parsing(ipv6, IPAddress),
  "ipaddr.parse": parsing(ipv6, ipaddr),
  "ipaddr.IPv6.parse": parsing(ipv6, ipaddr.IPv6),
});
await compare("parse mixed", {
  "IPAddress.parse": parsing(mixed, IPAddress),
  "ipaddr.parse": parsing(mixed, ipaddr),
});

const ours = mixed.map((text) => IPAddress.parse(text));
const theirs = mixed.map((text) => ipaddr.parse(text));
await compare("print mixed", {
  "IPAddress toString": (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = ours[i & MASK].toString();
  },
  "ipaddr toString": (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = theirs[i & MASK].toString();
  },
});

const network = IPNetwork.parse("128.0.0.0/2");
const range = ipaddr.IPv4.parseCIDR("128.0.0.0/2");
const ourIPv4 = ipv4.map((text) => IPAddress.parse(text));
const theirIPv4 = ipv4.map((text) => ipaddr.IPv4.parse(text));
await compare("match an IPv4 network", {
  "IPNetwork contains": (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = network.contains(ourIPv4[i & MASK]);
  },
  "ipaddr match": (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = theirIPv4[i & MASK].match(range);
  },
});

// The usual way with a runtime's own UDP API is a Map keyed by `${hostname}:${port}`.
const peers = ipv4.map((hostname) => ({ hostname, port: below(65536) }));
const addresses = peers.map((peer) =>
  IPEndPoint.parse(`${peer.hostname}:${peer.port}`).serialize()
);
const byAddress = new SocketAddressMap(addresses.map((address, index) => [address, index]));
const byText = new Map(peers.map((peer, index) => [`${peer.hostname}:${peer.port}`, index]));
await compare("find one of 1024 peers", {
  "SocketAddressMap get": (count) => {
    for (let i = 0; i < count; i++) results[i & MASK] = byAddress.get(addresses[i & MASK]);
  },
  "Map get with a text key": (count) => {
    for (let i = 0; i < count; i++) {
      const { hostname, port } = peers[i & MASK];
      results[i & MASK] = byText.get(`${hostname}:${port}`);
    }
  },
});
