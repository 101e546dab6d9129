import { AddressFamily } from "../../net/address_family.ts";
import type { SocketCore } from "./socket_core.ts";

function kindOf({ family, isStream, isListening }: SocketCore): string {
  const protocol = family === AddressFamily.Unix
    ? `Unix ${isStream ? "stream" : "datagram"}`
    : isStream
    ? "TCP"
    : "UDP";
  return isListening ? `${protocol} listener` : protocol;
}

function stateOf(core: SocketCore): string[] {
  if (core.isClosed) return ["closed"];
  const { localEndPoint, remote } = core;
  if (localEndPoint === null && remote === null) return ["not bound"];
  return [
    ...localEndPoint === null ? [] : [`local ${localEndPoint}`],
    ...remote === null ? [] : [`remote ${String(remote) || "unnamed"}`],
  ];
}

/** What `console.log` shows, as in `Socket(UDP, native, local 127.0.0.1:53)`. */
export function describeSocket(core: SocketCore): string {
  return `Socket(${[kindOf(core), core.handle.adapter, ...stateOf(core)].join(", ")})`;
}
