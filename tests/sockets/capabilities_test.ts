// @ts-nocheck: tests have no type annotations
// The native adapter on kernels that lack or refuse something, and what "auto" makes of a system.
import { assert, assertEquals, assertThrows } from "@std/assert";
import { it } from "@std/testing/bdd";
import { socketSystem } from "../../internal/system/select.ts";
import {
  DatagramBatch,
  NotSupportedError,
  ProtocolType,
  Socket,
  SocketErrorCode,
  SocketType,
} from "../../sockets/mod.ts";
import { is, skipIf } from "../support/skip.ts";
import {
  assertFails,
  bytes,
  hasLinuxCalls,
  None,
  onNative,
  runCase,
  sleep,
  text,
  V4,
} from "./support.ts";

onNative("Socket", (on) => {
  for (const code of ["EINVAL", "ENOSYS", "EPERM"]) {
    for (const call of ["recvmmsg", "sendmmsg"]) {
      const needsBatches = skipIf(!hasLinuxCalls(), "the system has no batch calls");
      it(`drops ${call} when it fails with ${code}, and loses nothing`, needsBatches, () => {
        const { capabilities, errno, errors } = socketSystem();
        const { batches } = capabilities;
        let refusals = 0;
        capabilities.batches = {
          ...batches,
          [call]: () => (refusals++, errno[0] = errors[code], -1),
        };
        try {
          using socket = on.bound();
          const batch = new DatagramBatch(3, 4);
          for (let round = 0; round < 2; round++) {
            for (const slot of [0, 1, 2]) {
              batch.setAddress(slot, socket.localEndPoint);
              batch.setSize(slot, slot + 1);
            }
            assertEquals([socket.sendBatch(batch, 3), socket.receiveBatch(batch)], [3, 3]);
            assertEquals([0, 1, 2].map((slot) => batch.size(slot)), [1, 2, 3]);
          }
          assertEquals(refusals, 1);
        } finally {
          capabilities.batches = batches;
        }
      });
    }
  }

  it("counts drops where the kernel does, and otherwise says that it cannot", () => {
    using socket = on.bound();
    if (is.gvisor) assertThrows(() => socket.droppedDatagrams, NotSupportedError, "does not count");
    else assertEquals(socket.droppedDatagrams, hasLinuxCalls() ? 0 : NaN);
  });

  it("receives whatever enableReceiveOffload has said", () => {
    using socket = on.bound();
    socket.enableReceiveOffload();
    socket.sendSegments(bytes("aabbc"), 2, socket.localEndPoint);
    const buffer = new Uint8Array(9);
    assertEquals([0, 0, 0].map(() => text(buffer, socket.receive(buffer))), ["aa", "bb", "c"]);
  });

  it(
    "sleeps while an error stands that no receive clears",
    skipIf(!is.linux || is.gvisor, "needs IP_RECVERR as Linux has it"),
    async () => {
      using socket = on.bound();
      socket.setRawSocketOption(0, 11, Uint8Array.of(1, 0, 0, 0));
      socket.sendTo(bytes("a"), None, on.closedPort());
      socket.receiveTimeout = 200;
      const buffer = new Uint8Array(1);
      await assertFails(() => socket.receive(buffer), SocketErrorCode.ConnectionRefused);
      const { transfer } = socketSystem();
      const real = { ...transfer };
      let attempts = 0;
      for (const call of ["recvfrom", "recvmsg"]) {
        transfer[call] = (...args) => (attempts++, real[call](...args));
      }
      try {
        await assertFails(() => socket.receive(buffer), SocketErrorCode.TimedOut);
        const receiving = socket.receiveAsync(buffer);
        await sleep(200);
        assert(attempts > 1 && attempts < 400, `${attempts} attempts`);
        using sender = on.udp();
        sender.sendTo(bytes("b"), None, socket.localEndPoint);
        assertEquals(text(buffer, await receiving), "b");
      } finally {
        Object.assign(transfer, real);
      }
    },
  );

  it('is native under "auto": always for datagrams, and for streams on a proven system', () => {
    using udp = new Socket(V4, SocketType.Dgram, ProtocolType.Udp);
    using tcp = new Socket(V4, SocketType.Stream, ProtocolType.Tcp);
    assertEquals([udp.adapter, tcp.adapter === "native"], ["native", hasLinuxCalls()]);
  });

  it('falls back under "auto" if the self-check fails', async () => {
    const result = await runCase("self_check.ts", on, [], { env: { KEELSON_SYSTEM: "portable" } });
    assertEquals(result, { isNative: false, data: "echo", checks: 1 });
  });
});
