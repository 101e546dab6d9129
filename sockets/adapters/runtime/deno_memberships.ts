// Multicast on `Deno.listenDatagram`, which joins at once but answers with a promise.

export interface Membership {
  leave(): Promise<void>;
}

interface Group {
  isWanted: boolean;
  /** Settles when the last change has been made. Null while none is under way. */
  change: Promise<void> | null;
  membership: Membership | null;
}

/** The groups of one socket. The changes to a group are made in order, and at once where they can be. */
export class DenoMemberships {
  readonly #groups = new Map<string, Group>();
  readonly #onError: (error: unknown) => void;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  join(key: string, join: () => Promise<Membership>): void {
    const group = this.#groups.get(key) ?? { isWanted: false, change: null, membership: null };
    if (group.isWanted) throw { code: "EADDRINUSE" };
    group.isWanted = true;
    this.#groups.set(key, group);
    this.#change(key, group, async () => void (group.membership = await join()));
  }

  leave(key: string): void {
    const group = this.#groups.get(key);
    if (!group?.isWanted) throw { code: "EADDRNOTAVAIL" };
    group.isWanted = false;
    this.#change(key, group, async () => {
      const { membership } = group;
      group.membership = null;
      await membership?.leave();
    });
  }

  #change(key: string, group: Group, step: () => Promise<void>): void {
    const settle = (): void => {
      if (group.change !== change) return;
      group.change = null;
      if (group.membership === null) this.#groups.delete(key);
    };
    const change = group.change = (group.change?.then(step) ?? step()).then(settle, (error) => {
      settle();
      this.#onError(error);
    });
  }
}
