// WSAPoll, and a loopback socket that sends to itself to end it with.
import type { PollSystem, WakeChannel } from "../portable/poll_system.ts";
import { READABLE } from "../selector.ts";
import type { SocketSystem } from "../socket_system.ts";
import { WINSOCK } from "./libc.ts";
import { C } from "./socket_tables.ts";

const AF_INET = 2;
const LONGEST_DELIVERY_MS = 1000;

function openWakeChannel(
  { control, descriptors, poll, transfer }: SocketSystem,
): WakeChannel | null {
  const fd = control.open(AF_INET, false);
  if (fd < 0) return null;
  const close = (): void => {
    descriptors.remove(fd);
    control.close(fd);
  };
  descriptors.add(fd, () => {}); // At an orderly end it closes with the last socket.
  const name = new Uint8Array(16);
  name.set([AF_INET, 0, 0, 0, 127, 0, 0, 1]);
  // Connected, it hears nobody else.
  if (
    control.bind(fd, name, 16) || control.getsockname(fd, name, Int32Array.of(16)) ||
    control.connect(fd, name, 16)
  ) {
    close();
    return null;
  }
  const byte = new Uint8Array(new ArrayBuffer(1));
  return {
    fd,
    close,
    signal: () => void transfer.sendto(fd, byte, 1, 0, null, 0),
    drain(): void {
      if (poll(fd, READABLE, LONGEST_DELIVERY_MS)) {
        transfer.recvfrom(fd, byte, 1, 0, null, null);
      }
    },
  };
}

export function pollSystem(system: SocketSystem): PollSystem {
  return {
    library: WINSOCK,
    symbol: "WSAPoll",
    allocator: "msvcrt.dll",
    layout: {
      words: 4,
      eventsWord: 2,
      readable: C.POLLRDNORM,
      writable: C.POLLWRNORM,
      error: C.POLLERR | C.POLLNVAL,
      hangUp: C.POLLHUP,
    },
    openWakeChannel: () => openWakeChannel(system),
  };
}
