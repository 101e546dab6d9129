// @ts-nocheck: tests have no type annotations
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as keelson from "../../mod.ts";
import { is, skipIf, skipIfAny } from "../support/skip.ts";
import { needs } from "../support/tools.ts";
import { SAMPLES } from "./samples.ts";

const { EndPoint, IPAddress, IPEndPoint, SocketAddressMap, SocketError, Thread, Uri } = keelson;
const fixture = (name) => new URL(`./fixtures/${name}.ts`, import.meta.url);
const run = (name, ...args) =>
  Thread.start(fixture(name), ...args).joinAsync(AbortSignal.timeout(50_000));

const needsBundler = skipIfAny(
  needs("bun"),
  skipIf(is.wine, "bun build cannot write its output under Wine"),
);

describe("A Thread", () => {
  it("that imports nothing gets every value as itself, and gives it back", async () => {
    const sent = Object.values(SAMPLES).flat(2).map((make) => make());
    const { classes, values } = await run("bare", ...sent);
    assertEquals(
      classes,
      Object.entries(SAMPLES).flatMap(([name, rows]) => rows.flat().map(() => name)),
    );
    assertEquals(values, sent);
    const spelling = (value) => value.originalString ?? value.name ?? value.host;
    assertEquals(values.map(spelling), sent.map(spelling));
  });

  it("keeps values that are nested, shared or in a cycle", async () => {
    const address = IPAddress.parse("1.2.3.4");
    const peers = new SocketAddressMap();
    const sent = { list: [[address]], map: new Map([[address, new Set([address])]]), peers };
    peers.set(new IPEndPoint(address, 1).serialize(), sent);
    const { values: [back] } = await run("bare", sent);
    const [[copy]] = back.list;
    assert(address.equals(copy) && back.map.get(copy).has(copy));
    assertStrictEquals([...back.peers.values()][0], back);
  });

  it("keeps the class and fields of errors in arguments and results", async () => {
    const cause = Object.assign(new TypeError("inner"), { peer: IPAddress.Loopback, skip() {} });
    const error = cause.outer = new SocketError(keelson.SocketErrorCode.TimedOut, "late", {
      cause,
    });
    const { classes, values: [back] } = await run("bare", error);
    assertEquals(classes, ["SocketError"]);
    assertInstanceOf(back, SocketError);
    assertEquals([back.message, back.errorCode], ["late", error.errorCode]);
    assertInstanceOf(back.cause, TypeError);
    assertEquals(back.cause.peer, IPAddress.Loopback);
    assertStrictEquals(back.cause.outer, back);
  });

  it("that does not import threading/ returns and throws values", async () => {
    const endPoint = IPEndPoint.parse("1.2.3.4:5");
    const uri = new Uri("http://1.2.3.4:5");
    assertEquals(await run("maker", endPoint), { isOwnClass: true, uri });
    const error = await assertRejects(() => run("maker", endPoint, true), RangeError);
    assertEquals([error.uri, error.cause], [uri, IPAddress.Any]);
  });

  it("refuses a program's own end point only if it would arrive empty", async () => {
    class Named extends EndPoint {}
    assertThrows(() => Thread.start(fixture("bare"), [new Named()]), TypeError, "arrive empty");
    const { values } = await run("bare", Object.assign(new Named(), { at: IPAddress.Any }));
    assertEquals(values, [{ at: IPAddress.Any }]);
  });

  for (const flags of [["--minify"], ["--splitting"]]) {
    it(`borrows classes from a bundle (${flags}), whose program runs once`, needsBundler, () => {
      const folder = mkdtempSync(join(tmpdir(), "keelson-"));
      const output = (file, ...args) =>
        execFileSync(file, args, { encoding: "utf8", timeout: 50_000 });
      try {
        const entries = ["app", "bare", "maker"].map((name) => fileURLToPath(fixture(name)));
        output("bun", "build", "--target=node", ...flags, ...entries, "--outdir", folder);
        const command = "Deno" in globalThis ? ["run", "-A", "--no-config"] : [];
        assertEquals(
          output(process.execPath, ...command, join(folder, "app.js")).replace(
            /\p{Cc}\[\d+m/gu,
            "",
          ),
          "started\ntrue true true\ntrue 1.2.3.4:5\n",
        );
      } finally {
        rmSync(folder, { recursive: true });
      }
    });
  }
});
