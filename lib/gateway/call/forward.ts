import type { JsonObject } from "@/lib/contracts/json";
import { refusalResult, type ToolResult } from "@/lib/contracts/gateway/tools";
import type { Refusal, Routing } from "@/lib/engine";
import type { CallRequest, CatalogTool, UpstreamReply, Upstreams } from "@/lib/gateway/types";
import type { Credential, UserCredentials } from "./credentials";
import type { Ledger } from "./ledger";
import type { ScreenedRelay } from "./screened-relay";
import { errorResult } from "./server-errors";
import { sendWithToken } from "./with-token";

/** How one kind of MCP request is put to the upstream and shown to the hooks. */
export interface Operation {
  readonly method: string;
  paramsFor(tool: CatalogTool, input: JsonObject): JsonObject;
  asToolResult(result: JsonObject): ToolResult;
}

export const TOOL_CALL: Operation = {
  method: "tools/call",
  paramsFor: (tool, input) => ({ name: tool.upstreamName, arguments: input }),
  asToolResult: (result) => result,
};

export interface Forwarding {
  readonly request: CallRequest;
  readonly operation: Operation;
  readonly tool: CatalogTool;
  readonly input: JsonObject;
  readonly routing: Routing | undefined;
  readonly repeatable: boolean;
  readonly credential: Extract<Credential, { kind: "ready" }> | undefined;
  readonly traceparent: string | undefined;
  readonly ledger: Ledger;
  readonly relay: ScreenedRelay | undefined;
}

export type Forwarded =
  /** The upstream's answer, or its error in the form of one. */
  | { readonly kind: "answered"; readonly result: ToolResult }
  /** The upstream wants us to wait, and `result` has its words on why. */
  | { readonly kind: "limited"; readonly result: ToolResult; readonly mayHaveRun: boolean }
  | { readonly kind: "failed"; readonly refusal: Refusal; readonly mayHaveRun: boolean }
  | Exclude<Credential, { kind: "ready" }>;

/** Sends the call on. One that is refused for its OAuth token is tried with a better one. */
export async function forward(
  upstreams: Upstreams,
  credentials: UserCredentials,
  forwarding: Forwarding,
): Promise<Forwarded> {
  const { request, operation, tool, routing, credential, relay, ledger } = forwarding;
  const send = (headers?: Readonly<Record<string, string>>) =>
    upstreams.send({
      server: tool.server,
      method: operation.method,
      params: operation.paramsFor(tool, forwarding.input),
      origin: request.origin,
      repeatable: forwarding.repeatable,
      headers: headers ? { ...routing?.headers, ...headers } : routing?.headers,
      secrets: routing?.secrets,
      traceparent: forwarding.traceparent,
      relay,
      signal: request.signal,
    });

  if (!credential || !tool.auth) return readReply(await send(), operation, ledger);
  const asking = { origin: request.origin, server: tool.server, auth: tool.auth, tool: tool.upstreamName };
  const reply = await sendWithToken(credentials, asking, credential, ({ headers, tokens }) => {
    ledger.noteCredentials(tokens);
    return send(headers);
  });
  return reply.kind === "authorize" || reply.kind === "refused" ? reply : readReply(reply, operation, ledger);
}

function readReply(reply: UpstreamReply, operation: Operation, ledger: Ledger): Forwarded {
  if (reply.kind === "failure" && "said" in reply && typeof reply.said === "string") {
    // The server's own words reach the client only through the post hooks.
    const result = ledger.withoutCredentials(refusalResult("internal", `${reply.message} It said: ${reply.said}`));
    return { kind: "limited", result, mayHaveRun: reply.cause !== "not_sent" };
  }
  if (reply.kind === "failure") {
    const refusal: Refusal = { kind: reply.cause === "timeout" ? "timed_out" : "internal", reason: reply.message };
    return { kind: "failed", refusal, mayHaveRun: reply.cause === "timeout" || reply.cause === "unknown" };
  }
  if (reply.kind === "result")
    return { kind: "answered", result: operation.asToolResult(ledger.withoutCredentials(reply.result)) };
  // Before it is written as JSON, which may spell a credential another way.
  const { data } = ledger.withoutCredentials({ data: reply.data ?? null });
  return { kind: "answered", result: ledger.withoutCredentials(errorResult({ ...reply, data })) };
}
