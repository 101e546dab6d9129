// A quick trial of the native path, for a system on which the suite has not run.
import { AddressFamily } from "../../../net/address_family.ts";
import { IPEndPoint } from "../../../net/end_points.ts";
import { IPAddress } from "../../../net/ip_address.ts";
import { SelectMode } from "../../select_mode.ts";
import { blankAddress } from "../addresses.ts";
import { WOULD_BLOCK } from "../failure.ts";
import { Request } from "../request.ts";
import { NativeDatagram } from "./native_datagram.ts";

const LONGEST_DELIVERY_MS = 500;

/**
 * Whether a loopback socket has nothing at first, and then gets its own datagram: cut short, with its
 * full size, its sender and where it arrived. That takes the error numbers and every layout.
 */
function echoes(socket: NativeDatagram): boolean {
  socket.recordPackets();
  socket.bind(new IPEndPoint(IPAddress.Loopback, 0).serialize());
  const self = socket.localAddress()!;
  const receive = Object.assign(new Request(), {
    buffer: new Uint8Array(4),
    offset: 1,
    size: 2,
    sender: blankAddress(),
  });
  const send = Object.assign(new Request(), {
    buffer: Uint8Array.of(1, 2, 3, 4),
    offset: 1,
    size: 3,
    destination: self,
  });
  if (socket.receive(receive) !== WOULD_BLOCK || socket.send(send) !== 3) return false;
  receive.wantsPacket = true;
  return socket.poll(SelectMode.SelectRead, LONGEST_DELIVERY_MS) && socket.receive(receive) === 3 &&
    receive.buffer.join() === "0,2,3,0" && self.equals(receive.sender) &&
    IPAddress.Loopback.equals(receive.packet!.address);
}

export function passesSelfCheck(): boolean {
  let socket: NativeDatagram | undefined;
  try {
    return echoes(socket = new NativeDatagram(AddressFamily.InterNetwork));
  } catch {
    return false;
  } finally {
    socket?.close();
  }
}
