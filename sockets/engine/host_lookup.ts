import { SocketError } from "../../errors.ts";
import { AddressFamily } from "../../net/address_family.ts";
import { Dns } from "../../net/dns.ts";
import type { DnsEndPoint } from "../../net/dns_end_point.ts";
import type { IPAddress } from "../../net/ip_address.ts";
import { IPEndPoint } from "../../net/end_points.ts";
import { WOULD_BLOCK } from "../adapters/failure.ts";
import { WRITE } from "../adapters/handle.ts";
import { WaitMode } from "../adapters/request.ts";
import type { Operation } from "./operation.ts";
import { setDestination } from "./transfer_operations.ts";

/** The addresses of a host name, which a connect tries in turn. */
export class HostLookup {
  readonly #host: string;
  readonly #port: number;
  readonly #family: AddressFamily;
  #addresses: IPAddress[] | null = null;
  #error: unknown = null;
  #running: AbortController | null = null;

  /** `family` is `Unspecified` to try both. */
  constructor(readonly endPoint: DnsEndPoint, family: AddressFamily) {
    this.#host = endPoint.host;
    this.#port = endPoint.port;
    this.#family = family;
  }

  get hasMore(): boolean {
    return this.#addresses!.length > 0;
  }

  /** Makes the next address the destination and gives 0, or gives why it cannot. */
  aim(operation: Operation): number {
    if (this.#addresses === null && this.#error === null) {
      if (operation.waitMode === WaitMode.Async) return this.#start(operation);
      this.cancel();
      try {
        this.#take(operation.core.handle.resolve(this.#host, this.#family));
      } catch (error) {
        this.#error = error;
      }
    }
    const error = this.#error;
    if (error instanceof SocketError) return operation.fail(error.code, error);
    if (error !== null) throw error;
    const address = this.#addresses!.shift();
    if (address === undefined) return operation.fail("EAI_NODATA");
    setDestination(operation, new IPEndPoint(address, this.#port));
    return 0;
  }

  #take(addresses: IPAddress[]): void {
    const isAny = this.#family === AddressFamily.Unspecified;
    this.#addresses = addresses.filter((address) =>
      isAny || address.addressFamily === this.#family
    );
  }

  #start({ core }: Operation): number {
    if (this.#running !== null) return WOULD_BLOCK;
    const { signal } = this.#running = new AbortController();
    // Not within this call: Deno runs pending microtasks while it loads its resolver.
    Promise.resolve().then(() => Dns.getHostAddressesAsync(this.#host, this.#family, signal)).then(
      (addresses) => signal.aborted || this.#take(addresses),
      (error) => signal.aborted || (this.#error = error),
    ).then(() => signal.aborted || core.onReady(WRITE));
    return WOULD_BLOCK;
  }

  cancel(): void {
    this.#running?.abort();
  }
}
