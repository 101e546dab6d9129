import { BatchSlots } from "../../adapters/batch_slots.ts";
import { BACK_OFF, FAILED, socketError } from "../../adapters/failure.ts";
import type { Datagram } from "../../datagram.ts";
import { captureContext, runInContext } from "../async_context.ts";
import { RECEIVE_BATCH } from "../batch_operations.ts";
import { Operation, type OperationKind } from "../operation.ts";
import { mustYield, noteSettledPromise, schedule, type Task } from "../scheduler.ts";
import type { SocketCore } from "../socket_core.ts";
import { copyRoute, copyToStart } from "./copy.ts";
import type { ErrorReporter } from "./error_reporter.ts";
import { lend, LentDatagram, type Replier } from "./lent_datagram.ts";
import { Outbox, SLOTS } from "./outbox.ts";

export interface ServerSettings {
  readonly handler: (datagram: Datagram) => unknown;
  readonly errors: ErrorReporter;
  readonly datagramSize: number;
  readonly maxPending: number;
  /** Whether the handle tells the local address of each datagram. */
  readonly hasPackets: boolean;
}

const resolved = Promise.resolve();

/**
 * Receives a batch, hands each datagram to the handler, sends the replies, and starts again.
 *
 * Each datagram is copied out of the batch first. Only afterwards does a handler show that it wants
 * to keep it, and then it holds one buffer, not the whole batch.
 */
export class ServerLoop implements Task, Replier {
  nextTask: Task | null = null;
  readonly mayBlock = false;
  readonly report: (error: unknown) => void;
  readonly #core: SocketCore;
  readonly #settings: ServerSettings;
  readonly #finished = Promise.withResolvers<void>();
  /** Handlers run in the context of `serveUdp`'s caller, whatever wakes the server. */
  readonly #context = captureContext();
  readonly #outbox: Outbox;
  readonly #inbox: BatchSlots;
  readonly #receive = new Operation();
  /** The slots of the inbox from `#next` up to `#count` wait for the handler. */
  #next = 0;
  #count = 0;
  /** What the next handler gets. Both are replaced when a handler keeps them. */
  #datagram = new LentDatagram(this);
  #memory: BatchSlots;
  readonly #spareMemory: BatchSlots[] = [];
  /** The number of handlers whose promise has not settled. */
  #pending = 0;
  #isReceiving = false;
  #isRunning = false;
  #isScheduled = false;
  #willResume = false;
  #isClosing = false;

  constructor(core: SocketCore, settings: ServerSettings) {
    this.#core = core;
    this.#settings = settings;
    this.report = settings.errors.report;
    this.#outbox = new Outbox(core, settings.hasPackets, this.report, () => this.#advance());
    this.#inbox = this.#newSlots(SLOTS);
    this.#memory = this.#newSlots(1);
    this.#receive.deliver = () => {
      this.#takeBatch();
      this.#advance();
    };
    this.#resumeSoon(); // No handler runs before the caller has its server.
  }

  get finished(): Promise<void> {
    return this.#finished.promise;
  }

  close(): void {
    this.#isClosing = true;
    const receive = this.#receive;
    if (receive.isPending) this.#core.reads.abort(receive, receive.fail("ECANCELED"));
    this.#advance();
  }

  reply(asked: BatchSlots, bytes: Uint8Array, offset: number, size: number): void {
    this.#outbox.add(asked, bytes, offset, size);
    if (!this.#isRunning) this.#resumeSoon();
  }

  /** The turn that was asked for after the event loop's. */
  run(): void {
    this.#isScheduled = false;
    this.#advance();
  }

  /** Does all that can be done now. Whatever stops it calls it again when it is out of the way. */
  #advance(): void {
    if (!this.#isRunning) runInContext(this.#context, this.#work);
  }

  readonly #work = (): void => {
    this.#isRunning = true;
    const outbox = this.#outbox;
    for (outbox.flush(); this.#mayGoOn(); outbox.flush()) {
      if (this.#next === this.#count && !this.#receiveBatch()) break;
      const pending = this.#pending;
      while (this.#next < this.#count && this.#mayGoOn()) this.#handle(this.#next++);
      // Handlers that are async only in name give their memory back before more is needed.
      if (this.#pending > pending) this.#resumeSoon();
    }
    this.#isRunning = false;
    const isOver = this.#isClosing || this.#core.isClosed;
    if (isOver && this.#pending === 0 && outbox.isEmpty) this.#finish();
  };

  #mayGoOn(): boolean {
    return !(this.#isReceiving || this.#isScheduled || this.#willResume || this.#isClosing ||
      this.#outbox.isSending || this.#core.isClosed) && this.#pending < this.#settings.maxPending;
  }

  /** Gives whether the inbox was filled at once. */
  #receiveBatch(): boolean {
    const receive = this.#receive.clear().begin(this.#core, this.#receiving);
    receive.batch = this.#inbox;
    if ((this.#isReceiving = this.#core.reads.start(receive))) return false;
    this.#takeBatch();
    return true;
  }

  /** A receive that outlasts errors. It backs off, so one that does not go away cannot make it spin. */
  readonly #receiving: OperationKind<number> = {
    ...RECEIVE_BATCH,
    attempt: (operation) => {
      let error;
      try {
        const result = RECEIVE_BATCH.attempt(operation);
        if (result !== FAILED) return result;
        error = socketError("receive", operation.code, operation.cause);
      } catch (thrown) {
        error = thrown;
      }
      Promise.resolve(error).then(this.report); // No caller's code may run within an attempt.
      return BACK_OFF;
    },
  };

  #takeBatch(): void {
    this.#isReceiving = false;
    this.#next = 0;
    this.#count = Math.max(this.#receive.result, 0);
  }

  #handle(slot: number): void {
    const inbox = this.#inbox;
    const memory = this.#memory;
    const datagram = this.#datagram;
    const { handler } = this.#settings;
    memory.sizes[0] = inbox.sizes[slot];
    copyRoute(inbox, slot, memory, 0);
    lend(datagram, memory);
    try {
      copyToStart(inbox.buffers[slot], 0, inbox.sizeAt(slot), memory.bytes);
      const result = handler(datagram);
      if (isThenable(result)) this.#keepUntil(result);
      else lend(datagram, null);
    } catch (error) {
      lend(datagram, null);
      this.report(error);
    }
    // A handler may have transferred its buffer to a Worker.
    if (this.#memory.bytes.length === 0) this.#memory = this.#newSlots(1);
    if (!mustYield()) return;
    this.#isScheduled = true;
    schedule(this);
  }

  #keepUntil(promise: PromiseLike<unknown>): void {
    const memory = this.#memory;
    const datagram = this.#datagram;
    const release = (): void => {
      lend(datagram, null);
      if (memory.bytes.length > 0) this.#spareMemory.push(memory);
      this.#pending--;
      this.#resumeSoon();
    };
    Promise.resolve(promise).then(release, (error) => {
      release();
      this.report(error);
    });
    this.#pending++;
    this.#datagram = new LentDatagram(this);
    this.#memory = this.#spareMemory.pop() ?? this.#newSlots(1);
  }

  /** Advances after the microtasks that are due, so that their replies share a batch. */
  #resumeSoon(): void {
    if (this.#willResume) return;
    this.#willResume = true;
    noteSettledPromise();
    resolved.then(this.#resume);
  }

  readonly #resume = (): void => {
    this.#willResume = false;
    this.#advance();
  };

  #newSlots(capacity: number): BatchSlots {
    const slots = new BatchSlots(capacity, this.#settings.datagramSize);
    if (this.#settings.hasPackets) slots.keepPackets();
    return slots;
  }

  #finish(): void {
    this.#core.close();
    this.#spareMemory.length = 0;
    this.#settings.errors.flush();
    noteSettledPromise();
    this.#finished.resolve();
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}
