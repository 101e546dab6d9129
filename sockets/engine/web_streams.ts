// A connected stream socket as web streams. Neither reads ahead, so the peer feels backpressure.
import { promiseTransfer } from "./promises.ts";
import type { SocketCore } from "./socket_core.ts";
import { SocketFlags } from "../socket_flags.ts";
import { SocketShutdown } from "../socket_shutdown.ts";
import { RECEIVE, SEND } from "./transfer_operations.ts";

const CHUNK_BYTES = 0x10000;

export function readableOf(core: SocketCore): ReadableStream<Uint8Array<ArrayBuffer>> {
  const cancelled = new AbortController();
  let staging: Uint8Array<ArrayBuffer> | undefined;
  let source: ReadableByteStreamController;
  return new ReadableStream({
    type: "bytes",
    start: (controller) => void (source = controller),
    async pull(controller): Promise<void> {
      const request = controller.byobRequest;
      const into = (request?.view as Uint8Array | undefined) ??
        (staging ??= new Uint8Array(CHUNK_BYTES));
      const { signal } = cancelled;
      const size = await promiseTransfer(core, RECEIVE, into, SocketFlags.None, signal);
      if (signal.aborted) return;
      if (size === 0) {
        controller.close();
        controller.byobRequest?.respond(0);
      } else if (request?.view && request === controller.byobRequest) {
        request.respond(size);
      } else {
        controller.enqueue(into.slice(0, size));
      }
    },
    cancel(reason): void {
      cancelled.abort(reason);
      source.byobRequest?.respond(0); // Bun 1.3 would leave a pending read unsettled.
    },
  });
}

export function writableOf(core: SocketCore): WritableStream<Uint8Array> {
  return new WritableStream({
    async write(chunk, controller): Promise<void> {
      await promiseTransfer(core, SEND, chunk, SocketFlags.None, controller.signal);
    },
    close: () => core.shutdown(SocketShutdown.Send),
    abort: () => core.close(),
  });
}
