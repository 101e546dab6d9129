// Only type-checked. Each expected error shows that a module's types have not decayed to `any`.
import { IPAddress, type Timeout } from "@keelson/core";
import { SocketError } from "@keelson/core/errors";
import { Color, formatSymbol, type Formattable, parse } from "@keelson/core/format";
import { IPEndPoint } from "@keelson/core/net";
import { ProtocolType, Socket, SocketType } from "@keelson/core/sockets";
import { Thread } from "@keelson/core/threading";
import { DateTime, TimeSpan } from "@keelson/core/time";
import { Uri } from "@keelson/core/uri";

export const endPoint: IPEndPoint = new IPEndPoint(IPAddress.Loopback, 80);
export const timeout: Timeout = TimeSpan.fromSeconds(1);
export const color: Color = parse(Color, "Red");
export const custom: Formattable = { [formatSymbol]: (specifier) => specifier };

// @ts-expect-error: the result may be null.
IPAddress.tryParse("::1").toString();
// @ts-expect-error: the code is a number.
new SocketError("TimedOut");
// @ts-expect-error: a color is immutable.
color.r = 0;
// @ts-expect-error: that is no address.
new IPEndPoint(true, 80);
// @ts-expect-error: there is no such adapter.
new Socket(SocketType.Dgram, ProtocolType.Udp, { adapter: "other" });
// @ts-expect-error: the result has the thread's type.
export const text: string = await Thread.start<number>("/job.ts").joinAsync();
// @ts-expect-error: ticks are a bigint.
export const ticks: number = DateTime.now().ticks;
// @ts-expect-error: there is no such kind.
new Uri("/", 7);
