import { AddressFamily } from "../../../net/address_family.ts";
import { ipSizeOf } from "../../../net/sockaddr.ts";
import { lengthOf } from "../../bytes.ts";
import { WOULD_BLOCK } from "../failure.ts";
import { DECLINED, type Lane } from "../lane.ts";
import { Patience } from "../request.ts";
import { AF_INET, AF_INET6, Errno, MSG_DONTWAIT, MSG_NOSIGNAL, MSG_TRUNC } from "./linux.ts";
import { c, errno } from "./syscalls.ts";

const nameSizeCell = new Int32Array(new ArrayBuffer(4));

export class NativeLane implements Lane {
  readonly nameSize: number;
  readonly #fd: number;
  readonly #domain: number;
  /**
   * What the kernel said to a call that was then declined: an oversized datagram's size, or minus
   * `errno`. It will not say so twice, so this answers the repeated call. 0 if there is none.
   */
  #leftover = 0;

  constructor(fd: number, family: AddressFamily) {
    this.#fd = fd;
    this.#domain = family === AddressFamily.InterNetwork ? AF_INET : AF_INET6;
    this.nameSize = ipSizeOf(family);
  }

  receive(buffer: Uint8Array, size: number, name: Uint8Array, patience: Patience): number {
    if (lengthOf(name) < (nameSizeCell[0] = this.nameSize)) return DECLINED;
    const flags = patience === Patience.Forever ? MSG_TRUNC : MSG_TRUNC | MSG_DONTWAIT;
    const result = c.recvfrom(this.#fd, buffer, size, flags, name, nameSizeCell);
    if (result >= 0 && result <= size) return result;
    return this.#decline(result < 0 ? -errno[0] : result, patience);
  }

  send(buffer: Uint8Array, size: number, name: Uint8Array, patience: Patience): number {
    const { nameSize } = this;
    if ((name[0] | name[1] << 8) !== this.#domain || lengthOf(name) < nameSize) return DECLINED;
    const flags = patience === Patience.Forever ? MSG_NOSIGNAL : MSG_NOSIGNAL | MSG_DONTWAIT;
    const result = c.sendto(this.#fd, buffer, size, flags, name, nameSize);
    return result >= 0 ? result : this.#decline(-errno[0], Patience.Timed);
  }

  #decline(result: number, patience: Patience): number {
    if (result === -Errno.EAGAIN && patience === Patience.None) return WOULD_BLOCK;
    if (result !== -Errno.EINTR) this.#leftover = result;
    return DECLINED;
  }

  takeLeftover(): number {
    const leftover = this.#leftover;
    this.#leftover = 0;
    return leftover;
  }
}
