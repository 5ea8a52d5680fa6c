import { refusalResult, type ToolResult } from "@/lib/contracts/gateway/tools";
import type { Refusal } from "@/lib/engine";
import type { GovernedCall } from "@/lib/gateway/types";
import type { Credential } from "./credentials";

/** How a call ended: with a result that the client may have, or without. */
export type Ending = Pick<GovernedCall, "outcome" | "unknownTool" | "authorizationUrl" | "isLimited"> &
  ({ readonly result: ToolResult; readonly refusal?: undefined } | { readonly refusal: Refusal });

export type Denial = Ending & { readonly refusal: Refusal };

export const denied = (refusal: Refusal): Denial => ({ outcome: "DENIED", refusal });

export function withoutCredential(credential: Exclude<Credential, { kind: "ready" }>): Ending {
  if (credential.kind === "refused") {
    return { outcome: credential.refusal.kind === "denied" ? "DENIED" : "FAILED", refusal: credential.refusal };
  }
  const refusal: Refusal = {
    kind: "denied",
    reason: "Authorization required: this tool acts with the user's own account.",
  };
  return { ...denied(refusal), authorizationUrl: credential.url };
}

/** What the client of a call to `tool` is told. */
export function toldOf(ending: Ending, tool: string): Pick<GovernedCall, "refusal" | "result"> {
  const { unknownTool, authorizationUrl } = ending;
  // The true reason would tell a hidden tool from one that does not exist.
  const refusal = unknownTool
    ? { kind: "denied" as const, reason: `Unknown tool: ${tool.slice(0, 128)}` }
    : ending.refusal;
  if (!refusal) return { refusal, result: (ending as { result: ToolResult }).result };
  const link = authorizationUrl ? ` Open this link, then call again: ${authorizationUrl}` : "";
  return { refusal, result: refusalResult(refusal.kind, refusal.reason + link) };
}
