import type { Author } from "@/lib/config/author";
import type { Draft } from "@/lib/config/draft";
import { differingPaths } from "@/lib/config/paths";
import { GatehouseError } from "@/lib/contracts/errors";
import { getOwn } from "@/lib/contracts/json";
import type { Acceptance, ToolChange } from "@/lib/contracts/gateway/tool-changes";
import type { Configured } from "@/lib/config";
import type { Offering, Upstreams } from "@/lib/gateway/types";
import { sha256 } from "@/lib/platform/crypto";
import { storableText } from "@/lib/platform/database";
import { classify } from "./classification";
import { INSTRUCTIONS_NAME } from "./instructions";
import type { Listing } from "./listing";
import { ListingStore } from "./listing-store";
import { fingerprint, pinnedPart } from "./pins";

type Parts = Pick<Configured, "config" | "database" | "notifications"> & { readonly upstreams: Upstreams };

const MAX_CALLERS = 100;

function changeOfInstructions({ server, instructionsChange: change }: Offering): ToolChange[] {
  if (!change) return [];
  return [
    {
      kind: "instructions",
      tool: `Instructions of ${server.name}`,
      server: server.name,
      upstream_name: INSTRUCTIONS_NAME,
      since: change.since,
      fingerprint: sha256(change.current),
      accepted: change.accepted ? { instructions: change.accepted } : {},
      current: { instructions: change.current },
      changed: ["instructions"],
      quarantined: server.on_change === "quarantine",
      classification: "READ",
      classification_once_accepted: "READ",
      callers: [],
    },
  ];
}

/** The tools and instructions whose definitions differ from the accepted ones, the latest change first. */
export async function listToolChanges({ database, upstreams }: Parts, server?: string): Promise<ToolChange[]> {
  const changes = upstreams.catalog().all.flatMap((tool): ToolChange[] => {
    if (!tool.change || (server && tool.toolkit !== server)) return [];
    const accepted = pinnedPart(tool.change.accepted);
    const current = pinnedPart(tool.definition);
    const change: ToolChange = {
      kind: "tool",
      tool: tool.name,
      server: tool.toolkit,
      upstream_name: tool.upstreamName,
      since: tool.change.since,
      fingerprint: fingerprint(tool.definition),
      accepted,
      current,
      changed: differingPaths(accepted, current),
      quarantined: tool.server.on_change === "quarantine",
      classification: tool.classification,
      classification_once_accepted:
        getOwn(tool.server.tools, tool.upstreamName)?.classification ?? classify(tool.definition),
      callers: [],
    };
    return [change];
  });
  for (const [name, offering] of upstreams.catalog().offerings)
    if (!server || name === server) changes.push(...changeOfInstructions(offering));
  if (changes.length === 0) return changes;

  const callers = await database.prisma.$queryRaw<
    { at: number; user: string; calls: number; denied: number; last: Date }[]
  >`
    SELECT change.at::int, caller.*
    FROM unnest(${changes.map(({ tool }) => tool)}::text[], ${changes.map(({ since }) => since)}::timestamptz[])
      WITH ORDINALITY AS change(tool, since, at),
    LATERAL (
      SELECT user_id AS "user", count(*)::int AS calls, count(*) FILTER (WHERE outcome = 'DENIED')::int AS denied, max(time) AS last
      FROM tool_calls WHERE tool = change.tool AND time >= change.since AND method = 'tools/call'
      GROUP BY user_id ORDER BY last DESC LIMIT ${MAX_CALLERS}
    ) caller
    ORDER BY caller.last DESC`;
  for (const { at, last, ...caller } of callers)
    changes[at - 1]?.callers.push({ ...caller, last_call: last.toISOString() });
  return changes.sort((one, other) => Date.parse(other.since) - Date.parse(one.since));
}

/** All or none, together with their entries in the change log. */
export async function acceptToolChanges(
  parts: Parts,
  author: Author,
  acceptances: readonly Acceptance[],
): Promise<void> {
  const store = new ListingStore(parts.database, parts.notifications);
  const names = [...new Set(acceptances.map(({ server }) => server))];
  await parts.config.change(author, async (draft) => {
    for (const name of names) {
      const server = draft.get("servers", name);
      if (!server) throw new GatehouseError("not_found", `There is no server "${name}"`);
      const own = acceptances.filter((acceptance) => acceptance.server === name);
      const ofTools = own.filter(({ upstream_name }) => upstream_name !== INSTRUCTIONS_NAME);
      const ofInstructions = own.find(({ upstream_name }) => upstream_name === INSTRUCTIONS_NAME);
      const accept = (listing: Listing) =>
        withAccepted(
          ofInstructions ? withAcceptedInstructions(listing, ofInstructions, draft) : listing,
          ofTools,
          draft,
        );
      await store.update(server, accept, draft.transaction);
    }
  });
  await Promise.all(names.map((name) => parts.upstreams.reload(name)));
}

function withAcceptedInstructions(listing: Listing, { server, fingerprint }: Acceptance, draft: Draft): Listing {
  const { instructions = "", instructionsPin: pin } = listing;
  if (!pin?.since) throw new GatehouseError("conflict", `The instructions of "${server}" have no change to accept`);
  if (sha256(instructions) !== fingerprint) {
    throw new GatehouseError("conflict", `The instructions of "${server}" have changed again since you read them`);
  }
  draft.notes.push({
    section: "tool_definitions",
    name: server,
    action: "update",
    before: { instructions: pin.accepted },
    after: { instructions },
    changed: ["instructions"],
  });
  return { ...listing, instructionsPin: undefined };
}

function withAccepted(listing: Listing, acceptances: readonly Acceptance[], draft: Draft): Listing {
  const pins = new Map(listing.pins.map((pin) => [pin.definition.name, pin]));
  const tools = new Map(listing.tools.map((tool) => [tool.name, tool]));
  for (const { server, upstream_name: name, fingerprint: reviewed } of acceptances) {
    const [pin, tool] = [pins.get(name), tools.get(name)];
    if (!pin || !tool) throw new GatehouseError("conflict", `The tool "${name}" has no change to accept`);
    if (fingerprint(tool) !== reviewed) {
      throw new GatehouseError("conflict", `The tool "${name}" has changed again since you read it`);
    }
    pins.delete(name);
    const [before, after] = [pinnedPart(pin.definition), pinnedPart(tool)];
    const changed = differingPaths(before, after);
    draft.notes.push({
      section: "tool_definitions",
      name: storableText(`${server}.${name}`),
      action: "update",
      before,
      after,
      changed,
    });
  }
  return { ...listing, pins: [...pins.values()] };
}
