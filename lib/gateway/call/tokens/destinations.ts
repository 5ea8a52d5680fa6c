import type { JsonObject } from "@/lib/contracts/json";
import type { ToolFacts } from "@/lib/engine";
import { serversNamedBy } from "@/lib/engine/check-hook";
import type { View } from "@/lib/gateway/call/view";
import { shortHash } from "@/lib/hooks/tokens/owner";

/** A tool as a call may reach it. */
export type Destination = ToolFacts & { readonly definition?: JsonObject };

/** Where the calls of one door go, and what their servers are known by in the store. */
export interface Destinations {
  /** The tool that the call reaches when a hook routes it to this server. */
  twinOn(server: string, tool: Destination): Destination | undefined;
  originOf(tool: Destination): string;
  /** Whether a value from this origin may leave by this door at all. */
  admits(origin: string): boolean;
}

const OWN = { originOf: ({ toolkit }: Destination) => toolkit, admits: () => true };

export const toolsOf = ({ catalog }: View): Destinations => ({
  ...OWN,
  twinOn: (server, tool) => catalog.find(server, tool.upstreamName),
});

/** A resource or a prompt has no twin on another server. */
export const READS: Destinations = { ...OWN, twinOn: (_server, tool) => tool };

/**
 * Another gateway names the user and the tool as it likes, and is told the values. So it gets only those that came
 * from it, and its toolkit is not the server of the same name.
 */
export function toolsOfGateway(project: string): Destinations {
  const realm = `~${project}/`;
  return {
    twinOn: (server, tool) => ({ ...tool, toolkit: server, name: `${server}_${tool.upstreamName}` }),
    originOf: ({ toolkit }) => realm + shortHash(toolkit),
    admits: (origin) => origin.startsWith(realm),
  };
}

/** The tool, and each that a pre hook might send its call to. */
export function candidatesFor({ snapshot }: View, destinations: Destinations, tool: Destination): Destination[] {
  const servers = new Set<string>();
  for (const hook of snapshot.hooks.values()) {
    if (!hook.enabled || hook.mode !== "enforce" || hook.event !== "pre_tool_use") continue;
    const named = hook.extension ? snapshot.servers.keys() : serversNamedBy(hook).map(({ server }) => server);
    for (const server of named) if (server !== tool.toolkit) servers.add(server);
  }
  return [...new Set([tool, ...[...servers].flatMap((server) => destinations.twinOn(server, tool) ?? [])])];
}
