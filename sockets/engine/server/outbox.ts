import { SocketErrorCode } from "../../../errors.ts";
import { describeSocketError } from "../../../internal/socket_error_code.ts";
import { BatchSlots } from "../../adapters/batch_slots.ts";
import { socketError } from "../../adapters/failure.ts";
import { DatagramBatch, slotsOf } from "../../datagram_batch.ts";
import { SEND_BATCH } from "../batch_operations.ts";
import { Operation, type OperationKind } from "../operation.ts";
import type { SocketCore } from "../socket_core.ts";
import { copyRoute, copyToStart } from "./copy.ts";

/** The slots of a server's batches. Memory that no datagram reaches is never touched. */
export const SLOTS = 64;
/** Above what UDP carries over either family. */
export const LARGEST_DATAGRAM = 0x10000;

/** A server's replies, which go as batches and in order. */
export class Outbox {
  /** Whether a batch is on its way, and `onSent` is to come. */
  isSending = false;
  readonly #core: SocketCore;
  readonly #report: (error: unknown) => void;
  readonly #batch = new DatagramBatch(SLOTS, LARGEST_DATAGRAM);
  readonly #slots = slotsOf("reply", this.#batch);
  readonly #operation = new Operation();
  #count = 0;
  /** The replies that came while the batch was full or on its way, from `#backlogAt` on. */
  readonly #backlog: BatchSlots[] = [];
  #backlogAt = 0;
  /** By slot, what a send threw: a refusal by Deno's sandbox, say, which names the flag to pass. */
  readonly #thrown = new Map<number, unknown>();

  /** A send that goes on with the next slot if one throws. */
  readonly #sending: OperationKind<number> = {
    ...SEND_BATCH,
    attempt: (operation) => {
      while (operation.done < operation.size) {
        try {
          return SEND_BATCH.attempt(operation);
        } catch (error) {
          this.#thrown.set(operation.done++, error);
        }
      }
      return 0;
    },
  };

  constructor(
    core: SocketCore,
    hasPackets: boolean,
    report: (error: unknown) => void,
    onSent: () => void,
  ) {
    this.#core = core;
    this.#report = report;
    if (hasPackets) this.#slots.keepPackets();
    this.#operation.deliver = () => {
      this.#finishBatch();
      onSent();
    };
  }

  get isEmpty(): boolean {
    return this.#count === 0;
  }

  /** Copies a reply to the datagram in the one slot of `asked`. */
  add(asked: BatchSlots, bytes: Uint8Array, offset: number, size: number): void {
    if (size > LARGEST_DATAGRAM) {
      const action = `reply to ${asked.addresses[0]} with ${size} bytes`;
      return this.#report(socketError(action, "EMSGSIZE"));
    }
    if (this.#count === SLOTS) this.flush();
    if (!this.isSending) return store(asked, bytes, offset, size, this.#slots, this.#count++);
    const waiting = new BatchSlots(1, size);
    if (asked.packets !== null) waiting.keepPackets();
    store(asked, bytes, offset, size, waiting, 0);
    this.#backlog.push(waiting);
  }

  /** Sends all that can go at once. Afterwards it is either empty or sending. */
  flush(): void {
    while (this.#count > 0 && !this.isSending) {
      this.isSending = true;
      if (!this.#startBatch()) this.#finishBatch();
    }
  }

  /** Gives whether the send is pending. */
  #startBatch(): boolean {
    const operation = this.#operation.clear();
    try {
      operation.begin(this.#core, this.#sending);
      SEND_BATCH.prepare(operation, this.#batch, this.#count, undefined, undefined);
      return this.#core.writes.start(operation);
    } catch {
      // The socket was closed under the server.
      this.#slots.errors.fill(SocketErrorCode.OperationAborted, operation.done);
      operation.result = 0;
      return false;
    }
  }

  /** Still counts as sending while it reports, since `onError` may reply. */
  #finishBatch(): void {
    if (this.#operation.result !== this.#count) this.#reportFailures();
    this.isSending = false;
    this.#count = 0;
    if (this.#backlog.length > 0) this.#refill();
  }

  #reportFailures(): void {
    const { addresses, errors, sizes } = this.#slots;
    const { code, cause } = this.#operation;
    for (let slot = 0; slot < this.#count; slot++) {
      const errorCode = errors[slot] as SocketErrorCode;
      if (errorCode === SocketErrorCode.Success) continue;
      const action = `reply to ${addresses[slot]} with ${sizes[slot]} bytes`;
      // A slot keeps only a number. Where that says nothing, the runtime's last error says more.
      const isVague = errorCode === SocketErrorCode.SocketError;
      const name = isVague ? code : describeSocketError(errorCode)[0];
      this.#report(
        this.#thrown.get(slot) ?? socketError(action, name, isVague ? cause : undefined),
      );
    }
    this.#thrown.clear();
  }

  #refill(): void {
    const backlog = this.#backlog;
    while (this.#count < SLOTS && this.#backlogAt < backlog.length) {
      const reply = backlog[this.#backlogAt++];
      store(reply, reply.bytes, 0, reply.sizes[0], this.#slots, this.#count++);
    }
    if (this.#backlogAt * 2 < backlog.length) return;
    backlog.splice(0, this.#backlogAt);
    this.#backlogAt = 0;
  }
}

function store(
  asked: BatchSlots,
  bytes: Uint8Array,
  offset: number,
  size: number,
  into: BatchSlots,
  slot: number,
): void {
  copyToStart(bytes, offset, size, into.buffers[slot]);
  into.sizes[slot] = size;
  copyRoute(asked, 0, into, slot);
}
