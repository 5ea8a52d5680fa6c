import { parseJson, stringifyJson } from "@/lib/contracts/json";
import type { Server } from "@/lib/contracts/gateway/servers";
import { sha256 } from "@/lib/platform/crypto";
import type { Database, Transaction } from "@/lib/platform/database";
import type { Notifications } from "@/lib/platform/notifications";
import { NO_LISTING, type Listing } from "./listing";

export const LISTING_TOPIC = "listing";
/** A listing wraps its definitions more deeply than the message that brought them. */
const WRAPPING_DEPTH = 8;

/** Which program a server's name stands for. */
export function addressOf({ url, command, args, builtin, cwd }: Server): string {
  // Without a folder, it is the address under which earlier releases stored the pins.
  return sha256(JSON.stringify([url, command, args ?? [], builtin, ...(cwd ? [cwd] : [])]));
}

const keyOf = (server: Server) => ({ server: server.name, address: addressOf(server) });

export function parseListing(text: string): Listing {
  return parseJson(text, WRAPPING_DEPTH) as unknown as Listing;
}

/** Listings travel as their stored text, which is cheaper to compare than to parse. */
export class ListingStore {
  constructor(
    private readonly database: Database,
    private readonly notifications: Notifications,
  ) {}

  async read(server: Server): Promise<string | undefined> {
    return (await this.database.prisma.serverListing.findFirst({ where: keyOf(server) }))?.listing;
  }

  /** Replicas take turns, and the others are told when it commits. */
  async update(server: Server, edit: (listing: Listing) => Listing, within?: Transaction): Promise<void> {
    if (!within) return this.database.prisma.$transaction((transaction) => this.update(server, edit, transaction));
    const key = keyOf(server);
    await within.serverListing.createMany({
      data: { ...key, listing: stringifyJson(NO_LISTING) },
      skipDuplicates: true,
    });
    const [row] = await within.$queryRaw<{ listing: string }[]>`
      SELECT listing FROM server_listings WHERE server = ${key.server} AND address = ${key.address} FOR UPDATE`;
    const listing = stringifyJson(edit(row ? parseListing(row.listing) : NO_LISTING));
    if (listing === row?.listing) return;
    await within.serverListing.updateMany({ where: key, data: { listing } });
    await this.notifications.publish(LISTING_TOPIC, server.name, within);
  }

  /** Deletes the listings of servers that are gone or have moved, unless the configuration has moved on meanwhile. */
  async keepOnly(servers: Iterable<Server>, configVersion: number): Promise<void> {
    const kept = [...servers].map((server) => `${server.name} ${addressOf(server)}`);
    await this.database.prisma.$executeRaw`
      DELETE FROM server_listings
      WHERE NOT (server || ' ' || address = ANY(${kept})) AND (SELECT config_version FROM installation) = ${configVersion}`;
  }
}
