import { assert, assertEquals, assertFalse, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fs from "node:fs";
import { tmpdir } from "node:os";
import process from "node:process";
import { runScript, runtime } from "../../bench/support/processes.ts";
import {
  AbandonedMutexError,
  IOError,
  Mutex,
  Semaphore,
  WaitHandle,
  WaitHandleCannotBeOpenedError,
} from "../../threading/mod.ts";
import { Folder } from "../../internal/system/linux/lock_folder.ts";
import { loadLibc } from "../../internal/system/linux/lock_calls.ts";
import { fileNameOf } from "../../threading/named/name.ts";
import {
  fixture,
  freshName,
  needsNames,
  onlyWith,
  PATIENCE,
  startJob,
  startPlain,
} from "./support.ts";

const pathOf = (name) => `/dev/shm/keelson-${process.geteuid()}/${fileNameOf(name)}`;

describe("names", needsNames, () => {
  it("last until they are unlinked, and the first creator's counts stand", () => {
    using fresh = freshName();
    assertThrows(() => Semaphore.openExisting(fresh.name), WaitHandleCannotBeOpenedError);
    assertEquals(Semaphore.tryOpenExisting(fresh.name), null);
    new Semaphore(1, 2, fresh).close();
    using old = new Semaphore(9, 9, fresh);
    assertEquals([old.createdNew, old.release()], [false, 1]);
    assertEquals([Semaphore.unlink(fresh.name), Semaphore.unlink(fresh.name)], [true, false]);
    using next = new Semaphore(0, 1, fresh);
    assert(next.createdNew && !next.equals(old) && old.waitOne(0));
    const { handle } = old;
    old.close();
    assertThrows(() => Semaphore.fromHandle(handle), WaitHandleCannotBeOpenedError, "unlinked");
  });

  it("give initial ownership only to the creator", () => {
    using fresh = freshName();
    using first = new Mutex(fresh);
    using second = new Mutex({ ...fresh, initiallyOwned: true });
    assertEquals([first.createdNew, second.createdNew, first.equals(second)], [true, false, true]);
    assertThrows(() => second.unlock(), Error, "does not own");
  });

  it("belong to one kind", () => {
    using fresh = freshName();
    using _mutex = new Mutex(fresh);
    assertThrows(() => new Semaphore(0, 1, fresh), WaitHandleCannotBeOpenedError, "is a Mutex");
    assertEquals([Semaphore.tryOpenExisting(fresh.name), Semaphore.unlink(fresh.name)], [
      null,
      false,
    ]);
  });

  it("are case-sensitive, with Local\\ as the default and Global\\ apart", () => {
    using fresh = freshName();
    using mutex = new Mutex(fresh);
    using local = Mutex.openExisting(`Local\\${fresh.name}`);
    assert(local.equals(mutex));
    assertEquals(Mutex.tryOpenExisting(`Global\\${fresh.name}`), null);
    assertEquals(Mutex.tryOpenExisting(fresh.name.toUpperCase()), null);
  });

  it("take 128 characters of any script", async () => {
    const name = freshName("Global\\").name.padEnd(128, "語");
    using mutex = new Mutex({ name });
    const back = await startJob("echo", mutex).joinAsync();
    assert(back.equals(mutex) && Mutex.unlink(name));
    back.close();
    assertThrows(() => new Mutex({ name: `${name}x` }), RangeError, "128");
  });

  it("are refused if they are no file name", () => {
    for (const name of ["a/b", "../x", "..", ".", "a\\b", "global\\x", "Local\\", "a\0b"]) {
      assertThrows(() => new Mutex({ name }), IOError);
      assertThrows(() => Semaphore.unlink(name), IOError);
      assertEquals(Mutex.tryOpenExisting(name), null);
    }
    assertThrows(() => Mutex.openExisting(""), RangeError);
    assertThrows(() => new Mutex({ name: 1 }), TypeError);
    assertEquals([Mutex.tryOpenExisting(undefined), Semaphore.tryOpenExisting(null)], [null, null]);
    assertFalse(new Mutex({ name: "" }).equals(new Mutex({ name: "" })));
  });

  it("have layout version 1, in a private file", () => {
    const digest = "ffe9aaeaa2a2d5048174df0b80599ef0197ec024c4b051bc9860cff58ef7f9f3";
    assertEquals(["a", "Global\\a"].map(fileNameOf), [`local-${digest}`, `global-${digest}`]);
    using fresh = freshName();
    new Semaphore(2, 5, fresh).close();
    const words = new Int32Array(new Uint8Array(fs.readFileSync(pathOf(fresh.name))).buffer);
    assertEquals([...words].toSpliced(3, 3), [0x4e534c4b, 1, 2, 2, 0, 0, 5, ...Array(22).fill(0)]);
    assertEquals(fs.statSync(pathOf(fresh.name)).mode & 0o777, 0o600);
  });

  it("are refused, and can be unlinked, if their file is damaged or of another version", () => {
    using fresh = freshName();
    for (const bytes of [new Uint8Array(3), Int32Array.of(0x4e534c4b, 2, ...Array(30).fill(1))]) {
      Mutex.tryOpenExisting(fresh.name);
      fs.writeFileSync(pathOf(fresh.name), bytes, { mode: 0o600 });
      assertThrows(() => new Mutex(fresh), WaitHandleCannotBeOpenedError);
      assert(Mutex.unlink(fresh.name));
    }
  });

  it("are refused where another user could have put them", () => {
    const root = fs.mkdtempSync(`${tmpdir()}/keelson-`);
    const open = (path) => new Folder(loadLibc("test"), "test", `${root}/${path}`);
    try {
      const folder = open("own");
      fs.writeFileSync(`${root}/own/loose`, new Uint8Array(128));
      fs.chmodSync(`${root}/own/loose`, 0o666);
      fs.symlinkSync("loose", `${root}/own/link`);
      assertThrows(() => folder.map("loose"), IOError, "mode 666");
      assertThrows(() => folder.map("link"), IOError, "ELOOP");
      folder.close();
      fs.symlinkSync("own", `${root}/link`);
      assertThrows(() => open("link"), IOError, "opening the folder");
      fs.chmodSync(`${root}/own`, 0o777);
      assertThrows(() => open("own"), IOError, "mode 777");
      if (process.geteuid() === 0) {
        fs.chmodSync(`${root}/own`, 0o700);
        fs.chownSync(`${root}/own`, 12345, 12345);
        assertThrows(() => open("own"), IOError, "owner 12345");
      }
    } finally {
      fs.rmSync(root, { recursive: true });
    }
  });

  it("leave no mapping behind after close, or after a Thread", async () => {
    using fresh = freshName();
    new Mutex(fresh).close();
    const mappings = () => fs.readFileSync("/proc/self/maps", "utf8").split(pathOf(fresh.name));
    const mutex = Mutex.openExisting(fresh.name);
    await startJob("call", mutex, "toString").joinAsync();
    const guard = mutex.acquire();
    mutex.close();
    assertEquals(mappings().length - 1, 1);
    guard.close();
    assertEquals(mappings().length - 1, 0);
  });

  it("mix with local handles in waitAny and waitAll", async () => {
    using fresh = freshName();
    using named = new Semaphore(0, 9, fresh);
    const local = new Semaphore();
    for (const suffix of ["", "Async"]) {
      const threads = [startJob("after", 10, named, "release")];
      assertEquals(await WaitHandle[`waitAny${suffix}`]([local, named], PATIENCE), 1);
      threads.push(startJob("after", 10, named, "release"), startJob("call", local, "release"));
      assert(await WaitHandle[`waitAll${suffix}`]([local, named], PATIENCE));
      for (const thread of threads) await thread.joinAsync();
    }
  });

  it("are abandoned by a plain Worker that ends", async () => {
    using fresh = freshName();
    using mutex = new Mutex(fresh);
    const plain = startPlain({ handles: [["Mutex", mutex.handle]], calls: [[0, "tryLock"]] });
    assertEquals(await plain.answer, [true]);
    plain.worker.terminate();
    assertThrows(() => mutex.waitOne(PATIENCE), AbandonedMutexError);
    mutex.unlock();
  });

  it("name the permission that they need", { ignore: runtime !== "deno" }, async () => {
    const output = await runScript(fixture("lifetime.ts"), { args: ["names"], ...onlyWith() });
    assertMatch(output, /^NotSupportedError .*--allow-ffi/);
  });
});
