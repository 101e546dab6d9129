import { checkInteger } from "../internal/describe.ts";
import { showAsText } from "../internal/inspect.ts";
import { sendable } from "../internal/sendable.ts";
import { AddressFamily } from "../net/address_family.ts";
import { checkAddress, IPAddress } from "../net/ip_address.ts";

const ACTION = "create a multicast option";

function checkGroup(group: IPAddress, family: AddressFamily): void {
  checkAddress(ACTION, group);
  const isIPv4 = family === AddressFamily.InterNetwork;
  const isGroup = isIPv4 ? group.getAddressBytes()[0] >> 4 === 14 : group.isIPv6Multicast;
  if (group.addressFamily !== family || !isGroup) {
    throw new RangeError(
      `Cannot ${ACTION}: ${group} is not in ${isIPv4 ? "224.0.0.0/4" : "ff00::/8"}`,
    );
  }
}

/**
 * An IPv4 multicast group, and the interface to join or leave it on.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IPAddress } from "@keelson/core/net";
 * import { MulticastOption } from "@keelson/core/sockets";
 *
 * const option = new MulticastOption(IPAddress.parse("239.1.2.3"), IPAddress.Loopback);
 * assert.equal(option.interfaceIndex, 0);
 * ```
 */
export class MulticastOption {
  /** The group. */
  readonly group: IPAddress;
  /** An address of the interface; `IPAddress.Any` if it was not given that way. */
  readonly localAddress: IPAddress;
  /** The index of the interface; 0 if it was not given that way. */
  readonly interfaceIndex: number;

  static {
    showAsText(this);
  }

  /**
   * Creates the option.
   *
   * @param group The group.
   * @param via The interface, by an address or by index. By default the routing table decides.
   */
  constructor(group: IPAddress, via: IPAddress | number = 0) {
    checkGroup(group, AddressFamily.InterNetwork);
    if (!(via instanceof IPAddress)) checkInteger(ACTION, "the interface", via, 0, 0x7fffffff);
    else if (via.addressFamily !== AddressFamily.InterNetwork) {
      throw new RangeError(`Cannot ${ACTION}: the local address ${via} is not IPv4`);
    }
    this.group = group;
    this.localAddress = via instanceof IPAddress ? via : IPAddress.Any;
    this.interfaceIndex = via instanceof IPAddress ? 0 : via;
    Object.freeze(this);
  }

  /** Whether `other` names the same group, and the same interface in the same way. */
  equals(other: unknown): boolean {
    return other instanceof MulticastOption && `${other}` === `${this}`;
  }

  /** The group and the interface, in words. */
  toString(): string {
    const via = this.localAddress.equals(IPAddress.Any) ? this.interfaceIndex : this.localAddress;
    return `${this.group} on interface ${via}`;
  }

  /** The three properties, with the addresses as text. */
  toJSON(): { group: string; localAddress: string; interfaceIndex: number } {
    const { group, localAddress, interfaceIndex } = this;
    return { group: `${group}`, localAddress: `${localAddress}`, interfaceIndex };
  }
}

/**
 * An IPv6 multicast group, and the interface to join or leave it on.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { IPAddress } from "@keelson/core/net";
 * import { IPv6MulticastOption } from "@keelson/core/sockets";
 *
 * assert.equal(new IPv6MulticastOption(IPAddress.parse("ff02::fb"), 2).interfaceIndex, 2);
 * ```
 */
export class IPv6MulticastOption {
  /** The group. */
  readonly group: IPAddress;
  /** The index of the interface. */
  readonly interfaceIndex: number;

  static {
    showAsText(this);
  }

  /**
   * Creates the option.
   *
   * @param group The group.
   * @param interfaceIndex The index of the interface. With 0 the routing table decides.
   */
  constructor(group: IPAddress, interfaceIndex: number = 0) {
    checkGroup(group, AddressFamily.InterNetworkV6);
    checkInteger(ACTION, "the interface", interfaceIndex, 0, 0x7fffffff);
    this.group = group;
    this.interfaceIndex = interfaceIndex;
    Object.freeze(this);
  }

  /** Whether `other` names the same group and interface. */
  equals(other: unknown): boolean {
    return other instanceof IPv6MulticastOption && `${other}` === `${this}`;
  }

  /** The group and the interface, in words. */
  toString(): string {
    return `${this.group} on interface ${this.interfaceIndex}`;
  }

  /** The two properties, with the group as text. */
  toJSON(): { group: string; interfaceIndex: number } {
    return { group: `${this.group}`, interfaceIndex: this.interfaceIndex };
  }
}

sendable(MulticastOption, "MulticastOption", "sockets/multicast_option", {
  save: ({ group, localAddress, interfaceIndex }) =>
    [`${group}`, `${localAddress}`, interfaceIndex] as const,
  load: ([group, local, index]: readonly [string, string, number]) =>
    new MulticastOption(IPAddress.parse(group), index || IPAddress.parse(local)),
});
sendable(IPv6MulticastOption, "IPv6MulticastOption", "sockets/multicast_option", {
  save: ({ group, interfaceIndex }) => [`${group}`, interfaceIndex] as const,
  load: ([group, index]: readonly [string, number]) =>
    new IPv6MulticastOption(IPAddress.parse(group), index),
});
