import type { z } from "zod";
import type { Snapshot } from "@/lib/config/snapshot";
import {
  denySchema,
  onlySchema,
  postReplySchema,
  preReplySchema,
  type PreOverride,
} from "@/lib/contracts/hooks/contextual-access";
import { invalid, issuesOf } from "@/lib/contracts/errors";
import type { Extension } from "@/lib/contracts/hooks/extensions";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { jsonEquals } from "@/lib/engine/compare";
import { outputOf, resultFromOutput } from "@/lib/engine/output";
import type { AccessVerdict, Call, ToolFacts, Verdict } from "@/lib/engine";
import { failure, type Exchange, type Failure } from "./exchange";

const NOT_AN_OBJECT = failure("The extension's reply is not a JSON object");

function malformed(error: z.ZodError, prefix?: string): Failure {
  return failure(`The extension's reply is malformed: ${invalid(issuesOf(error, prefix)).message}`);
}

export function accessVerdict(sent: Exchange, extension: Extension, tools: readonly ToolFacts[]): AccessVerdict {
  const hide = (isHidden: (tool: ToolFacts) => boolean, reason: string) => ({
    action: "narrow" as const,
    hidden: new Map(tools.filter(isHidden).map((tool) => [tool, reason])),
    ttlMs: extension.cache_ttl_s * 1000,
  });
  const denied = `The extension "${extension.name}" denies this tool`;
  if (sent.outcome?.action === "fail") return sent.outcome;
  // Not a list, so perhaps a passing refusal such as a rate limit: it is not kept.
  if (sent.outcome) return { ...hide(() => true, sent.outcome.reason || denied), ttlMs: 0 };

  const { body } = sent.reply;
  if (!isJsonObject(body)) return NOT_AN_OBJECT;
  if (body.only !== undefined && body.only !== null) {
    const { data: only, error } = onlySchema.safeParse(body.only);
    const reason = `The extension "${extension.name}" does not allow this tool`;
    return only ? hide((tool) => !isAllowed(tool, only), reason) : malformed(error, "only");
  }
  const { data: deny, error } = denySchema.safeParse(body.deny ?? {});
  return deny ? hide((tool) => isDenied(tool, deny), denied) : malformed(error, "deny");
}

// Where a list is unclear, both of these hide the tool.

function isAllowed({ toolkit, upstreamName, version }: ToolFacts, only: z.infer<typeof onlySchema>): boolean {
  const versions = only.get(toolkit)?.tools?.get(upstreamName);
  if (versions === undefined) return false;
  return !versions?.length || versions.some((listed) => !listed.version || listed.version === version);
}

function isDenied({ toolkit, upstreamName }: ToolFacts, deny: z.infer<typeof denySchema>): boolean {
  return deny.has(toolkit) && (deny.get(toolkit)?.tools?.has(upstreamName) ?? true);
}

export function preVerdict(sent: Exchange, extension: Extension, call: Call, servers: Snapshot["servers"]): Verdict {
  if (sent.outcome) return sent.outcome;
  if (!isJsonObject(sent.reply.body)) return NOT_AN_OBJECT;
  const { data, error } = preReplySchema.safeParse(sent.reply.body);
  if (!data) return malformed(error);

  const { inputs, secrets, headers, server } = data.override ?? {};
  const chosen = chosenServer(server, servers);
  if (typeof chosen === "object") return chosen;
  const kept = extension.inputs_override === "merge" ? call.input : {};
  return {
    action: "allow",
    input: inputs ? { ...kept, ...inputs } : undefined,
    routing: {
      server: chosen === call.tool.toolkit ? undefined : chosen,
      headers: merged([headers ?? {}]),
      secrets: merged([secrets ?? []].flat()),
    },
  };
}

function merged(maps: Record<string, string>[]): Record<string, string> | undefined {
  const entries = maps.flatMap((map) => Object.entries(map));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The URI only ever picks among the registered servers. It is never dialled. */
function chosenServer(server: PreOverride["server"], servers: Snapshot["servers"]): string | Failure | undefined {
  const { name, uri } = typeof server === "string" ? { name: server, uri: undefined } : (server ?? {});
  if (!name && !uri) return undefined;
  const found = servers.get(name ?? "") ?? (uri ? [...servers.values()].find(({ url }) => url === uri) : undefined);
  return found?.name ?? failure(`The extension chose the server "${name || uri}", which is not registered`);
}

export function postVerdict(sent: Exchange, result: ToolResult): Verdict {
  if (sent.outcome) return sent.outcome;
  if (!isJsonObject(sent.reply.body)) return NOT_AN_OBJECT;
  const { data, error } = postReplySchema.safeParse(sent.reply.body);
  if (!data) return malformed(error);

  const { output, content } = data.override ?? {};
  const replaced = withOutput(result, output);
  if (!content?.length) return { action: "allow", result: replaced };
  // With new content alone, the structured form would be a stale copy.
  return { action: "allow", result: { ...(replaced ?? (result.isError === true && { isError: true })), content } };
}

function withOutput(result: ToolResult, output: Json | undefined): ToolResult | undefined {
  if (output === undefined || jsonEquals(output, outputOf(result))) return undefined;
  // What was sent as a whole result comes back as one, and the original may be too deep to read again.
  const isWhole = outputOf(result) === result && isJsonObject(output) && Array.isArray(output.content);
  return resultFromOutput(output, isWhole ? undefined : result);
}
