// @ts-nocheck: tests have no type annotations
// Multicast, broadcast and link-local traffic, inside a network namespace that each test makes.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { IPAddress } from "../../net/mod.ts";
import {
  MulticastOption,
  SocketOptionLevel as Level,
  SocketOptionName as Name,
} from "../../sockets/mod.ts";
import { is, isOlderThan, skipIf, skipIfAny } from "../support/skip.ts";
import { ignore, prefix } from "./namespace.ts";
import { at, bytes, eachAdapter, None, onNative, receiveText, runCase, V4 } from "./support.ts";

eachAdapter("In a namespace, Socket", (on) => {
  const run = (name) => runCase("namespace.ts", on, [name], { prefix });
  const joining = skipIfAny(
    skipIf(ignore, "needs a network namespace"),
    skipIf(on.name === "node" && isOlderThan({ deno: "2.9" }), "Deno 2.5's node:dgram cannot join"),
  );
  const tuned = skipIfAny(joining, skipIf(on.name === "deno", "Deno.listenDatagram cannot do it"));

  for (const version of ["ipv4", "ipv6"]) {
    it(`hears a group only while it is a member, over ${version}`, joining, async () => {
      assertEquals(await run(`membership ${version}`), ["joined"]);
    });

    it(`hears its own multicast only with loopback, over ${version}`, tuned, async () => {
      assertEquals(await run(`loopback ${version}`), ["on"]);
    });
  }

  it("reports a join that the kernel refuses", joining, async () => {
    assertEquals(await run("badJoin"), "SocketError");
  });

  it(
    "can bind after a join that was refused",
    tuned,
    async () => {
      assertEquals(await run("badJoinBeforeBind"), ["joined"]);
    },
  );

  it("broadcasts only when enabled", { ignore }, async () => {
    // Deno.listenDatagram always has it on.
    assertEquals(await run("broadcast"), on.name === "deno" ? ["off", "on"] : ["on"]);
  });

  const keepsScope = on.name === "native" || on.name === "bun";
  it(
    "keeps the scope of a link-local sender, and can answer it",
    { ignore: ignore || !keepsScope },
    async () => {
      assertEquals(await run("linkLocal"), { from: "fe80::1%12", reply: "back" });
    },
  );

  it(
    "sets the hop limits that packets leave with",
    tuned,
    async () => {
      assertEquals(await run("hops"), [7, 9]);
    },
  );

  if (!on.isNative) return;
  it("answers a broadcast from its own address", { ignore }, async () => {
    assertEquals(await run("packet"), {
      address: "192.0.2.255",
      interface: 11,
      localAddress: "192.0.2.1",
    });
  });

  it(
    "answers a broadcast that came before it asked where datagrams arrive",
    { ignore },
    async () => {
      assertEquals(
        await run("earlyBroadcast"),
        ["192.0.2.255", "255.255.255.255"].map((address) => [address, "back"]),
      );
    },
  );

  it("fails at once, in every form, when no local port is free", { ignore }, async () => {
    assertEquals(await run("noPorts"), Array(6).fill("EADDRNOTAVAIL: no local port is free"));
  });

  it(
    "refuses to fragment on request, and sends segments above the MTU singly",
    { ignore },
    async () => {
      assertEquals(await run("mtu"), { code: "EMSGSIZE", sizes: [2000, 2000, 2000, 2000, 500] });
    },
  );
});

// Wine is started in a namespace that has only loopback.
onNative("Under Wine, Socket", (on) => {
  it(
    "hears a group only while it is a member",
    skipIf(!is.wine, "the tests above cover Linux"),
    async () => {
      const via = IPAddress.Loopback; // Wine 10 does not take an IPv4 interface by index.
      const group = IPAddress.parse("239.0.0.99");
      using member = on.bound(V4, at("0.0.0.0:0"));
      using sender = on.bound();
      const { port } = member.localEndPoint;
      sender.setSocketOption(Level.IP, Name.MulticastInterface, via);
      const send = (word, to = group) => sender.sendTo(bytes(word), None, at(`${to}:${port}`));
      send("before");
      member.setSocketOption(Level.IP, Name.AddMembership, new MulticastOption(group, via));
      send("joined");
      assertEquals((await receiveText(member)).data, "joined");
      member.setSocketOption(Level.IP, Name.DropMembership, new MulticastOption(group, via));
      send("left");
      send("direct", IPAddress.Loopback);
      assertEquals((await receiveText(member)).data, "direct");
    },
  );
});
