// The game server, which for each line of input prints its allocated bytes, collections and RSS.
import process from "node:process";
import { allocatedBytes, collectionCount } from "./support/allocation.ts";

process.stdin.on("data", () => {
  console.log(JSON.stringify([allocatedBytes(), collectionCount(), process.memoryUsage.rss()]));
});
await import("../examples/game_server.ts");
