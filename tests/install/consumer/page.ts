// Uses each value module in a browser, and leaves the answers in the page.
import { Color, format, sprintf } from "@keelson/core/format";
import { Dns, IPAddress, IPEndPoint } from "@keelson/core/net";
import { DateTime, TimeSpan } from "@keelson/core/time";
import { Uri } from "@keelson/core/uri";
import { IPNetwork } from "@keelson/core";

const answers = [
  format("{0:#,##0.00}", 1234.5) + sprintf(" %04x", 255),
  Color.parse("steel blue"),
  IPEndPoint.parse("[2001:DB8::1]:80").serialize(),
  IPNetwork.parse("10.0.0.0/8").contains(IPAddress.parse("10.1.2.3")),
  IPAddress.tryParse("fe80::1%eth0"),
  DateTime.parse("5 March 2024 14:07 GMT").toUniversalTime().add(TimeSpan.fromHours(1)).toJSON(),
  new Uri("HTTP://bücher.example/a/../b c").idnHost,
];
Dns.getHostAddressesAsync("localhost").catch((error) => {
  Reflect.get(globalThis, "document").body.textContent = [...answers, error.name].map(String).join(
    "|",
  );
});
