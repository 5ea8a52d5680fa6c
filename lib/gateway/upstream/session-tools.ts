import { setTimeout as delay } from "node:timers/promises";
import { groupBy } from "@/lib/contracts/group-by";
import { stringifyJson } from "@/lib/contracts/json";
import type { Named } from "@/lib/gateway/catalog/listing";
import { ChangeFeed } from "./change-feed";
import type { Overrides } from "./credentials";
import type { Session } from "./session";

/** Keeps a session that never stops announcing changes from keeping us busy. */
const CHANGE_PAUSE_MS = 100;
/** How long an answer waits for the tools that its call has added. */
const LISTING_PATIENCE_MS = 2000;

/** A session of one user's own. */
export interface OwnSession {
  readonly session: Session;
  readonly user: string;
  readonly overrides: Overrides;
}

interface Followed extends OwnSession {
  readonly feed: ChangeFeed;
  tools: readonly Named[];
  isStale: boolean;
}

interface Way {
  /** The session's tools that the server does not give everyone, once they are pinned. Undefined if that failed. */
  addedBy(own: OwnSession): Promise<readonly Named[] | undefined>;
  changed(): void;
}

/** The tools that users' own sessions have added. They go when their session does. */
export class SessionTools {
  /** A user's list stays the same object until it changes. */
  readonly byUser = new Map<string, readonly Named[]>();
  readonly #followed = new Map<Session, Followed>();
  readonly #listing = new Map<Followed, Promise<void>>();

  constructor(private readonly way: Way) {}

  /** Resolves when a change would be heard. The stream also carries the pings by which some servers keep a session. */
  follow(own: OwnSession, mayHaveSome: boolean): Promise<unknown> {
    const refresh = () => this.#refresh(followed);
    const feed = new ChangeFeed({ listsChanged: refresh, interrupted: refresh });
    const followed: Followed = { ...own, feed, tools: [], isStale: false };
    this.#followed.set(own.session, followed);
    feed.attach(own.session);
    if (mayHaveSome) void feed.ready.then(refresh);
    return feed.ready;
  }

  forget(session: Session): void {
    const followed = this.#followed.get(session);
    if (!followed) return;
    this.#followed.delete(session);
    followed.feed.close();
    if (followed.tools.length > 0) this.#gather(followed.user);
  }

  /** A definition may change unannounced, and a listing may have failed. */
  refreshAll(): void {
    for (const followed of this.#followed.values())
      if (followed.isStale || followed.tools.length > 0) this.#refresh(followed);
  }

  /** Set while a change that one of the user's sessions announced is being read. */
  catchingUp(user: string): Promise<unknown> | undefined {
    if (this.#listing.size === 0) return undefined;
    const listings = [...this.#listing].flatMap(([followed, listing]) => (followed.user === user ? listing : []));
    if (listings.length === 0) return undefined;
    return Promise.race([Promise.all(listings), delay(LISTING_PATIENCE_MS, undefined, { ref: false })]);
  }

  #refresh(followed: Followed): void {
    followed.isStale = true;
    if (this.#listing.has(followed)) return;
    const listing = this.#list(followed).finally(() => this.#listing.delete(followed));
    this.#listing.set(followed, listing);
  }

  async #list(followed: Followed): Promise<void> {
    while (followed.isStale && this.#followed.has(followed.session)) {
      followed.isStale = false;
      const tools = await this.way.addedBy(followed);
      if (!tools) return void (followed.isStale = true);
      if (stringifyJson(tools) !== stringifyJson(followed.tools)) {
        followed.tools = tools;
        this.#gather(followed.user);
      }
      if (followed.isStale) await delay(CHANGE_PAUSE_MS, undefined, { ref: false });
    }
  }

  /** A user has several sessions when their credentials differ between calls. The newest one's definition counts. */
  #gather(user: string): void {
    const all = [...this.#followed.values()].flatMap((followed) => (followed.user === user ? followed.tools : []));
    const tools = [...groupBy(all, ({ name }) => name).values()].flatMap((same) => same.slice(-1));
    if (tools.length > 0) this.byUser.set(user, tools);
    else this.byUser.delete(user);
    this.way.changed();
  }
}
