// @ts-nocheck: tests have no type annotations
// Zones and groups on a host with several links, inside a network namespace that each test makes.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { isOlderThan, skipIf, skipIfAny } from "../support/skip.ts";
import { ignore, prefix } from "./namespace.ts";
import { eachAdapter, runCase } from "./support.ts";

eachAdapter("With two links, Socket", (on) => {
  const run = (name) => runCase("links.ts", on, [name], { prefix });
  const confined = skipIf(ignore, "needs a network namespace");
  const isOldDeno = !on.isNative && isOlderThan({ deno: "2.9" });
  const zoned = skipIfAny(confined, skipIf(isOldDeno, "Deno 2.5 takes no zone"));
  const joining = skipIfAny(
    confined,
    skipIf(isOldDeno && on.name === "node", "the node:dgram of Deno 2.5 joins no group"),
  );

  it("uses the link that a zone names, and hears a link-local peer", zoned, async () => {
    const viaLink = (own, peer) => ({ sent: own, heard: peer, bound: peer });
    assertEquals(await run("zones"), {
      11: viaLink("fe80::1%12", "fe80::2%11"),
      12: viaLink("fe80::2%11", "fe80::1%12"),
      unknown: "SocketError",
    });
  });

  if (on.name !== "node") {
    it("keeps the zones of a link-local connection", zoned, async () => {
      assertEquals(await run("stream"), ["fe80::2%12", "fe80::1%12", "fe80::1%11", "fe80::2%11"]);
    });
  }

  it("joins an IPv6 group on the link that it was told", joining, async () => {
    assertEquals(await run("groupLink"), { 11: ["near"], 12: ["far"] });
  });

  it("is in a group that it has left and joined at once", joining, async () => {
    assertEquals(await run("rejoin"), [
      "settled",
      "unsettled",
      "end",
      "settled",
      "unsettled",
      "end",
    ]);
  });

  if (!isOldDeno) return;
  it("names the version that takes no zone", confined, async () => {
    assertEquals(await run("oldZone"), true);
  });
});
