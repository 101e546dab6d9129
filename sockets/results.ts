import type { EndPoint } from "../net/end_points.ts";
import type { IPPacketInformation } from "./ip_packet_information.ts";
import type { SocketFlags } from "./socket_flags.ts";

/** What `Socket.endReceiveFrom` gives. */
export interface SocketReceiveFromResult {
  /** The size of the datagram. */
  readonly receivedBytes: number;
  /** Its sender. */
  readonly remoteEndPoint: EndPoint;
}

/** What `Socket.receiveMessageFrom` gives. */
export interface SocketReceiveMessageFromResult extends SocketReceiveFromResult {
  /** `SocketFlags.Truncated` if the datagram did not fit, and otherwise `SocketFlags.None`. */
  readonly socketFlags: SocketFlags;
  /** Where it arrived. */
  readonly packetInformation: IPPacketInformation;
}
