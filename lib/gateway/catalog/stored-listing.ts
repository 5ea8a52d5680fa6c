import { stringifyJson } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import { readAhead } from "@/lib/gateway/schemas";
import { sha256 } from "@/lib/platform/crypto";
import { NO_LISTING, type Discovery, type Listing, type Named } from "./listing";
import { parseListing, type ListingStore } from "./listing-store";
import { addedInSession, withDiscovery, withSessionTools, withUsersTools } from "./pins";

/** This replica's copy of one server's listing. It only ever shows what has been stored. */
export class StoredListing {
  current = NO_LISTING;
  private text?: string;
  private reading = Promise.resolve();
  /** The last discovery that was saved, and the listing that came of it. */
  private saved?: { digest: string; listing: Listing };
  private isClosed = false;

  constructor(
    private readonly server: Server,
    private readonly store: ListingStore,
    private readonly changed: () => void,
  ) {}

  /** Reads are made in turn, so that an older listing cannot replace a newer one. */
  reload(): Promise<void> {
    const read = this.reading.then(async () => {
      const text = this.isClosed ? undefined : await this.store.read(this.server);
      if (text === undefined || text === this.text) return;
      const listing = parseListing(text);
      await readAhead(listing.tools);
      this.text = text;
      this.current = listing;
      this.changed();
    });
    this.reading = read.catch(() => undefined);
    return read;
  }

  async save(found: Discovery): Promise<void> {
    const digest = sha256(stringifyJson(found));
    if (this.saved?.digest === digest && this.saved.listing === this.current) return;
    await this.update((listing, time) => withDiscovery(listing, found, time));
    this.saved = { digest, listing: this.current };
  }

  saveUsersTools(found: Discovery): Promise<void> {
    return this.update((listing, time) => withUsersTools(listing, found, time));
  }

  /** Gives the tools that the session has added, once they are pinned. */
  async saveSessionTools(listed: readonly Named[]): Promise<Named[]> {
    const stored = new Map(this.current.tools.map((tool) => [tool.name, tool]));
    const isNews = (tool: Named) => stringifyJson(stored.get(tool.name) ?? null) !== stringifyJson(tool);
    if (addedInSession(this.current, listed).some(isNews))
      await this.update((listing, time) => withSessionTools(listing, listed, time));
    return addedInSession(this.current, listed);
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.reading;
  }

  private async update(edit: (listing: Listing, time: string) => Listing): Promise<void> {
    if (this.isClosed) return;
    await this.store.update(this.server, (listing) => edit(listing, new Date().toISOString()));
    await this.reload();
  }
}
