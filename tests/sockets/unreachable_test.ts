// @ts-nocheck: tests have no type annotations
// Windows tells a later call that an earlier datagram met a closed port. Wine does not, so these
// tests make the runtime behave as it does there.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { bytes, eachAdapter, None, receiveText } from "./support.ts";

/** Opens a socket, and gives it with the runtime's own, which `owner[name]` makes. */
function spyOn(owner, name, open, change = (made) => made) {
  const make = owner[name];
  let inner;
  owner[name] = (options) => inner = change(make(options));
  try {
    return [open(), inner];
  } finally {
    owner[name] = make;
  }
}

/** Makes the first calls of a method fail as Winsock's do. */
function failFirst(connection, name, codes) {
  const call = connection[name].bind(connection);
  connection[name] = (...args) =>
    codes.length > 0
      ? Promise.reject(Object.assign(new Error(), { code: codes.pop() }))
      : call(...args);
}

async function assertEchoes(socket) {
  const receiving = receiveText(socket);
  assertEquals(await socket.sendToAsync(bytes("alive"), None, socket.localEndPoint), 5);
  assertEquals((await receiving).data, "alive");
}

eachAdapter("A report of a closed port", (on) => {
  if (on.name === "deno") {
    it("fails neither a receive nor a send", async () => {
      using socket = spyOn(Deno, "listenDatagram", on.bound, (connection) => {
        for (const name of ["receive", "send"]) {
          failFirst(connection, name, ["ECONNRESET", "ENETRESET"]);
        }
        return connection;
      })[0];
      await assertEchoes(socket);
    });
  }

  if (on.name === "bun") {
    it("does not end a socket that Bun closes for it", async () => {
      const [opened, inner] = spyOn(Bun, "udpSocket", on.bound);
      using socket = opened;
      (await inner).close();
      await assertEchoes(socket);
    });
  }
});
