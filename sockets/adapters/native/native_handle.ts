import { ERROR, HANG_UP, READABLE, URGENT, WRITABLE } from "../../../internal/system/selector.ts";
import { AddressFamily } from "../../../net/address_family.ts";
import type { IPAddress } from "../../../net/ip_address.ts";
import type { SocketAddress } from "../../../net/end_points.ts";
import { nativeFamily } from "../../../net/sockaddr.ts";
import { blankAddress } from "../addresses.ts";
import { lengthOf } from "../bytes.ts";
import { SelectMode } from "../../select_mode.ts";
import type { SocketShutdown } from "../../socket_shutdown.ts";
import { type Direction, Handle, type OptionKey, READ, WRITE } from "../handle.ts";
import { NAME_BYTES, storeName } from "./messages.ts";
import { getOption, readOption, setOption, writeOption } from "./options.ts";
import { Poller, type Watcher } from "./poller.ts";
import { resolve } from "./resolve.ts";
import { fileOf } from "./socket_file.ts";
import { check, control, Errno, loadSystem, system } from "./syscalls.ts";

const TROUBLE = ERROR | HANG_UP;

/** Opens a descriptor that child processes do not inherit. */
export function openSocket(family: AddressFamily, isStream: boolean): number {
  loadSystem();
  const fd = check("create a socket", control.open(nativeFamily(family), isStream));
  if (family === AddressFamily.InterNetworkV6) setOption(fd, "ipv6Only", 1);
  return fd;
}

/** What stream and datagram descriptors share. */
export abstract class NativeHandle extends Handle implements Watcher {
  readonly adapter = "native";
  watchId = 0;
  watchedEvents = 0;
  wantedEvents = 0;
  #poller: Poller | null = null;
  #file: Uint8Array | null = null;

  constructor(family: AddressFamily, readonly fd: number) {
    super(family);
  }

  bind(address: SocketAddress): void {
    check(`bind to ${address.toEndPoint()}`, control.bind(this.fd, address.buffer, address.size));
    this.#file = fileOf(address);
  }

  localAddress(): SocketAddress | null {
    const name = new Uint8Array(NAME_BYTES);
    const size = Int32Array.of(NAME_BYTES);
    check("get the local address", control.getsockname(this.fd, name, size));
    const address = blankAddress();
    storeName(address, name, 0, size[0]);
    return (this.family === AddressFamily.Unix ? size[0] > 2 : address.port !== 0) ? address : null;
  }

  override resolve(host: string, family: AddressFamily): IPAddress[] {
    return resolve(host, family);
  }

  shutdown(how: SocketShutdown): void {
    const result = control.shutdown(this.fd, how);
    // A connection that the peer has already ended is as shut as it can be.
    if (result !== -Errno.ENOTCONN) check("shut down", result);
  }

  available(): number {
    return check("count the available bytes", control.available(this.fd));
  }

  poll(mode: SelectMode, milliseconds: number): boolean {
    const events = mode === SelectMode.SelectRead
      ? READABLE
      : mode === SelectMode.SelectWrite
      ? WRITABLE
      : URGENT;
    const deadline = performance.now() + milliseconds;
    let reported;
    do reported = this.#poll(this.fd, events, milliseconds); while (
      reported === 0 && (milliseconds = deadline - performance.now()) > 0
    );
    const alsoCounts = mode === SelectMode.SelectRead ? TROUBLE : ERROR;
    return (reported & (events | alsoCounts)) !== 0;
  }

  override wait(direction: Direction | null, milliseconds: number): void {
    const events = direction === READ ? READABLE : WRITABLE;
    this.#poll(direction === null ? -1 : this.fd, events, milliseconds);
  }

  /** Gives the reported events: none after the time is up, or after a signal. */
  #poll(fd: number, events: number, milliseconds: number): number {
    return system.poll(fd, events, Math.min(Math.ceil(milliseconds), 0x3fffffff));
  }

  override watch(direction: Direction): void {
    this.#poller ??= Poller.join(this);
    this.#poller.want(this, direction === READ ? READABLE : WRITABLE);
  }

  /** Spares a busy socket the kernel's work for the selector, a tenth of an echo, until it next waits. */
  protected unwatch(): void {
    if (this.wantedEvents === 0) this.#poller?.unsubscribe(this);
  }

  onEvents(_reported: number, ready: number): void {
    if (ready & READABLE) this.listener?.onReady(READ);
    if (ready & WRITABLE) this.listener?.onReady(WRITE);
  }

  getOption(key: OptionKey): number {
    return getOption(this.fd, key);
  }

  setOption(key: OptionKey, value: number): void {
    setOption(this.fd, key, value);
  }

  // Both work on a copy, which has no getters that a caller could override.
  override setRawOption(level: number, name: number, value: Uint8Array): void {
    const result = writeOption(this.fd, level, name, new Uint8Array(value));
    check(`set option ${name} of level ${level}`, result);
  }

  override getRawOption(level: number, name: number, into: Uint8Array): number {
    const copy = new Uint8Array(lengthOf(into));
    const result = readOption(this.fd, level, name, copy);
    into.set(copy.subarray(0, check(`get option ${name} of level ${level}`, result)));
    return result;
  }

  close(): void {
    this.#poller?.leave(this);
    if (this.#file !== null) control.unlink(this.#file);
    control.close(this.fd); // The descriptor is freed even when this reports an error.
  }
}
