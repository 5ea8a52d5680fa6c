import type { AccessQuestion, PostQuestion, PreQuestion, ToolVersion } from "@/lib/contracts/doors/hook-server";
import type { ToolResult } from "@/lib/contracts/gateway/tools";
import { errorTextOf, outputOf } from "@/lib/engine/output";
import type { Call, Caller, ToolFacts } from "@/lib/engine";

// The bodies of the Contextual Access contract. An undefined member is left out when they are written.

const unlessEmpty = <Item>(items: readonly Item[] = []) => (items.length > 0 ? [...items] : undefined);

export function accessRequest({ user }: Caller, tools: readonly ToolFacts[]): AccessQuestion {
  const toolkits = new Map<string, Map<string, ToolVersion[]>>();
  for (const tool of tools) {
    const named = toolkits.get(tool.toolkit) ?? new Map<string, ToolVersion[]>();
    named.set(tool.upstreamName, [...(named.get(tool.upstreamName) ?? []), versionOf(tool)]);
    toolkits.set(tool.toolkit, named);
  }
  const entries = [...toolkits].map(([toolkit, named]) => [toolkit, { tools: Object.fromEntries(named) }] as const);
  return { user_id: user.id, toolkits: Object.fromEntries(entries) };
}

function versionOf({ version, metadata, secretNames, auth }: ToolFacts): ToolVersion {
  const secrets = unlessEmpty(secretNames.map((name) => ({ name })));
  const authorization = auth && [
    { provider_id: auth.provider, provider_type: "oauth2", oauth2: { scopes: auth.scopes } },
  ];
  return { version, metadata, requirements: secrets || authorization ? { secrets, authorization } : undefined };
}

export function preRequest({ id, tool, input, user, authorization }: Call): PreQuestion {
  return {
    execution_id: id,
    tool: { name: tool.upstreamName, toolkit: tool.toolkit, version: tool.version, metadata: tool.metadata },
    inputs: input,
    context: { user_id: user.id, secrets: unlessEmpty(tool.secretNames), authorization: unlessEmpty(authorization) },
  };
}

export function postRequest(call: Call, result: ToolResult): PostQuestion & { execution_code: string } {
  const success = result.isError !== true;
  return {
    ...preRequest(call),
    success,
    output: outputOf(result),
    execution_code: success ? "OK" : "ERROR",
    execution_error: errorTextOf(result) || undefined,
  };
}
