// Multicast, broadcast and link-local traffic, inside a network namespace that each test makes.
import { spawnSync } from "node:child_process";
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import process from "node:process";
import { eachAdapter, runCase } from "./support.ts";

// Two ends of one cable, and nothing that leads out.
const SET_UP = `set -e
PATH=$PATH:/usr/sbin:/sbin
ip link set lo up
ip link add near index 11 mtu 1400 type veth peer name far index 12 mtu 1400
for end in near:1 far:2; do
  ip link set \${end%:*} addrgenmode none up
  ip address add 192.0.2.\${end#*:}/24 broadcast + dev \${end%:*}
  ip address add fe80::\${end#*:}/64 dev \${end%:*} nodad
done
for n in $(seq 100); do
  [ "$(ip -6 route show table local | grep -c ff00)" -ge 2 ] && break
  sleep 0.05
done
exec "$@"`;

const prefix = [
  "unshare",
  ...process.getuid?.() === 0 ? [] : ["--map-root-user"],
  "--net",
  "sh",
  "-c",
  SET_UP,
  "sh",
];
const trial = spawnSync(prefix[0], [...prefix.slice(1), "true"], { encoding: "utf8" });
const ignore = trial.status !== 0;
if (ignore) {
  const reason = `cannot make a network namespace: ${trial.error?.message ?? trial.stderr.trim()}`;
  if (process.env.KEELSON_REQUIRE_TOOLS) throw new Error(reason);
  console.log(`Skipping the multicast and broadcast tests: ${reason}`);
}

eachAdapter("In a namespace, Socket", (on) => {
  const run = (name) => runCase("namespace.ts", on, [name], { prefix });

  for (const version of ["ipv4", "ipv6"]) {
    it(`hears a group only while it is a member, over ${version}`, { ignore }, async () => {
      assertEquals(await run(`membership ${version}`), ["joined"]);
    });

    it(`hears its own multicast only with loopback, over ${version}`, {
      ignore: ignore || on.name === "deno",
    }, async () => {
      assertEquals(await run(`loopback ${version}`), ["on"]);
    });
  }

  it("reports a join that the kernel refuses", { ignore }, async () => {
    assertEquals(await run("badJoin"), "SocketError");
  });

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
    { ignore: ignore || on.name === "deno" },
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
    "refuses to fragment on request, and sends segments above the MTU singly",
    { ignore },
    async () => {
      assertEquals(await run("mtu"), { code: "EMSGSIZE", sizes: [2000, 2000, 2000, 2000, 500] });
    },
  );
});
