import type { JsonObject } from "@/lib/contracts/json";
import type { Classification } from "@/lib/contracts/gateway/tools";

export type Named = JsonObject & { name: string };

/** What a server said that it offers, without the entries that no client could read. */
export interface Discovery {
  readonly version: string;
  readonly capabilities: JsonObject;
  /** Empty for a server that has none. Unset when they are not known. */
  readonly instructions?: string;
  readonly tools: readonly Named[];
  readonly prompts: readonly Named[];
  readonly resources: readonly JsonObject[];
  readonly templates: readonly JsonObject[];
  readonly warnings: readonly string[];
}

/** The accepted definition of a tool that is new, changed or gone. Any other tool's is its current one. */
export interface Pin {
  readonly definition: Named;
  /** The strictest classification that the tool has had since. */
  readonly floor: Classification;
  /** When it was first seen to differ. Unset for a tool that has only gone. */
  readonly since?: string;
}

/** What is stored for a server. */
export interface Listing extends Discovery {
  readonly pins: readonly Pin[];
  /** The accepted instructions, while the current ones differ. `since` is unset if they have only gone. */
  readonly instructionsPin?: { readonly accepted: string; readonly since?: string };
  /** The tools that the server shows only to a signed-in user. */
  readonly personal: readonly string[];
  /** The tools that only some users' sessions have added, oldest first. They are here to be pinned, not offered. */
  readonly ofSessions?: readonly string[];
}

export const NO_LISTING: Listing = {
  version: "",
  capabilities: {},
  tools: [],
  prompts: [],
  resources: [],
  templates: [],
  warnings: [],
  pins: [],
  personal: [],
};

export const asIfForAll = (listing: Listing): Listing =>
  listing.ofSessions?.length ? { ...listing, ofSessions: [] } : listing;
