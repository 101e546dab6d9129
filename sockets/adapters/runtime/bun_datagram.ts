import { SocketErrorCode } from "../../../errors.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import { ipSizeOf, readFamily, readPort } from "../../../net/sockaddr.ts";
import type { SocketAddress } from "../../../net/end_points.ts";
import { WOULD_BLOCK } from "../failure.ts";
import { type Direction, WRITE } from "../handle.ts";
import { DECLINED, type FastPath } from "../fast_path.ts";
import { type Request, WaitMode } from "../request.ts";
import { bun, type BunUdp } from "./bun_api.ts";
import { DatagramHandle, type MulticastCalls } from "./datagram_handle.ts";
import { failWith } from "./errors.ts";
import { hostOf, knownHostOf } from "./host_text.ts";
import type { RuntimeOption, RuntimeOptions } from "./runtime_handle.ts";

// The `flags` of Bun.udpSocket, through which Bun's own node:dgram sets these options.
const REUSE_PORT = 4;
const IPV6_ONLY = 8;
const REUSE_ADDRESS = 16;

const TTL: RuntimeOption<BunUdp> = { initial: 64, apply: (socket, hops) => socket.setTTL(hops) };
const MULTICAST_TTL: RuntimeOption<BunUdp> = {
  initial: 1,
  apply: (socket, hops) => socket.setMulticastTTL(hops),
};
const LOOPBACK: RuntimeOption<BunUdp> = {
  initial: 1,
  apply: (socket, on) => socket.setMulticastLoopback(on === 1),
};
const OPTIONS: RuntimeOptions<BunUdp> = {
  "reuseAddress": { initial: 0, atOpen: true },
  "reusePort": { initial: 0, atOpen: true },
  "ipv6Only": { initial: 1, atOpen: true },
  "enableBroadcast": { initial: 0, apply: (socket, on) => socket.setBroadcast(on === 1) },
  "ipv4.ttl": TTL,
  "ipv6.ttl": TTL,
  "ipv4.multicastTtl": MULTICAST_TTL,
  "ipv6.multicastTtl": MULTICAST_TTL,
  "ipv4.multicastLoopback": LOOPBACK,
  "ipv6.multicastLoopback": LOOPBACK,
};

/**
 * Bun has the kernel report ICMP errors, so an earlier send to a closed port fails whichever call
 * comes next. An error that is a send's own comes back on every try.
 */
const SEND_TRIES = 4;

/** UDP on `Bun.udpSocket`. */
export class BunDatagram extends DatagramHandle<BunUdp> {
  readonly adapter = "bun";
  protected readonly options = OPTIONS;
  protected readonly sendsAtOnce = true;
  #isFull = false;
  readonly #packets: (Uint8Array | number | string)[] = [];

  protected open(hostname: string, port: number): [BunUdp, number] {
    const isIPv6 = this.family === AddressFamily.InterNetworkV6;
    const opening = bun.udpSocket({
      hostname,
      port,
      flags: this.getOption("reuseAddress") * REUSE_ADDRESS |
        this.getOption("reusePort") * REUSE_PORT |
        (isIPv6 ? this.getOption("ipv6Only") * IPV6_ONLY : 0),
      socket: {
        data: (_socket, data, port, host) => this.deliver(data, host, port),
        drain: () => {
          this.#isFull = false;
          this.notify(WRITE);
        },
        error: () => {}, // An ICMP error for an earlier send, which leaves the socket as it was.
      },
    });
    const socket = bun.peek(opening); // The promise has settled already.
    if (socket instanceof Error) {
      opening.catch(() => {});
      throw socket;
    }
    socket.unref();
    return [socket, socket.port];
  }

  readonly #fastPath: FastPath = {
    nameSize: ipSizeOf(this.family),
    receive: () => DECLINED,
    send: (buffer, size, name, waitMode) => {
      const socket = this.target;
      if (waitMode !== WaitMode.Async || socket === null || readFamily(name) !== this.family) {
        return DECLINED;
      }
      const host = knownHostOf(name);
      try {
        if (host !== "" && socket.send(this.views.of(buffer, 0, size), readPort(name), host)) {
          return size;
        }
      } catch {
        // Nothing went, and the general path will try again.
      }
      return DECLINED;
    },
  };

  override fastPath(direction: Direction): FastPath | null {
    return direction === WRITE ? this.#fastPath : null;
  }

  protected earlierOutcome(): null {
    return null;
  }

  protected transmit(request: Request, data: Uint8Array, to: SocketAddress): number {
    for (let tries = 1;; tries++) {
      try {
        this.#isFull = !this.target!.send(data, to.port, hostOf(to));
        return this.#isFull ? WOULD_BLOCK : data.length;
      } catch (error) {
        if (tries === SEND_TRIES) return failWith(request, error);
      }
    }
  }

  protected override sendSeveral(request: Request): boolean {
    if (request.size - request.done < 2) return false;
    const batch = request.batch!;
    const packets = this.#packets;
    for (let slot = request.done; slot < request.size; slot++) {
      const to = this.peer ?? batch.addresses[slot];
      if (this.whyUnreachable(to) !== null) break;
      packets.push(batch.dataAt(slot), to.port, hostOf(to));
    }
    const socket = this.bindImplicitly();
    let count = 0;
    try {
      count = socket.sendMany(packets);
    } catch {
      // The first datagram failed. Sent alone, it gets its error.
    }
    packets.length = 0;
    batch.errors.fill(SocketErrorCode.Success, request.done, request.done += count);
    return count > 0;
  }

  protected isWritable(): boolean {
    return !this.#isFull;
  }

  protected multicast(socket: BunUdp): MulticastCalls {
    return socket;
  }

  protected release(socket: BunUdp): void {
    socket.close();
  }
}
