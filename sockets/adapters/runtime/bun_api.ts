// The parts of Bun's network API that are in use. Declared here so that no consumer needs its types.
import type { MulticastCalls } from "./datagram_handle.ts";

export interface BunUdp extends MulticastCalls {
  readonly port: number;
  readonly closed: boolean;
  /** False if the kernel had no room; `drain` follows. */
  send(data: Uint8Array, port: number, host: string): boolean;
  /** Takes data, port and host for each datagram. Stops at the first that fails. */
  sendMany(packets: (Uint8Array | number | string)[]): number;
  setBroadcast(on: boolean): unknown;
  setTTL(hops: number): unknown;
  setMulticastTTL(hops: number): unknown;
  setMulticastLoopback(on: boolean): unknown;
  unref(): void;
  close(): void;
}

export interface BunUdpOptions {
  hostname: string;
  port: number;
  flags: number;
  socket: {
    data?(socket: BunUdp, data: Uint8Array, port: number, host: string): void;
    drain?(): void;
    error?(): void;
  };
}

export interface BunConnection<Data> {
  data: Data;
  /** All four are undefined on a Unix domain socket. */
  readonly localAddress?: string;
  readonly localPort?: number;
  readonly remoteAddress?: string;
  readonly remotePort?: number;
  /** Gives the number of bytes taken: 0 until `drain`, and -1 once closed. */
  write(data: Uint8Array, offset: number, size: number): number;
  setNoDelay(on: boolean): unknown;
  setKeepAlive(on: boolean, delayMilliseconds: number): unknown;
  pause(): void;
  resume(): void;
  shutdown(): void;
  unref(): void;
  close(): void;
  terminate(): void;
}

export interface BunHandlers<Data> {
  open(connection: BunConnection<Data>): void;
  data(connection: BunConnection<Data>, chunk: Uint8Array): void;
  drain(connection: BunConnection<Data>): void;
  end(connection: BunConnection<Data>): void;
  close(connection: BunConnection<Data>, error?: unknown): void;
  error(connection: BunConnection<Data>, error: unknown): void;
}

export interface BunListener {
  readonly port: number;
  unref(): void;
  stop(): void;
}

interface BunStreamOptions<Data> {
  hostname?: string;
  port?: number;
  unix?: string;
  allowHalfOpen: true;
  exclusive?: boolean;
  reusePort?: boolean;
  ipv6Only?: boolean;
  data: Data;
  socket: BunHandlers<Data>;
}

interface BunApi {
  readonly isMainThread: boolean;
  peek<T>(promise: Promise<T>): T | Error;
  udpSocket(options: BunUdpOptions): Promise<BunUdp>;
  listen<Data>(options: BunStreamOptions<Data>): BunListener;
  connect<Data>(options: BunStreamOptions<Data>): Promise<BunConnection<Data>>;
}

export const bun: BunApi = (globalThis as unknown as { Bun: BunApi }).Bun;
