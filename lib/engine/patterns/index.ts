import type { Hook } from "@/lib/contracts/hooks";
import { optionsOf, type PatternName, type PatternOptions } from "@/lib/contracts/hooks/patterns";
import type { HookHandler, Runners } from "@/lib/engine";
import { overWholeInput } from "@/lib/engine/also-sent";
import { creditCardBlocking } from "./credit-card-blocking";
import { experiment } from "./experiment";
import { piiDetection } from "./pii-detection";
import { piiFieldRedaction } from "./pii-field-redaction";
import { queryScopeLimit } from "./query-scope-limit";
import { rateLimit } from "./rate-limit";
import { rules } from "./rules";
import { sensitiveFileGuard } from "./sensitive-file-guard";
import { writeAuthorization } from "./write-authorization";

const HANDLERS: {
  [Name in PatternName]: (options: PatternOptions<Name>, hook: Hook, runners: Runners) => HookHandler;
} = {
  pii_field_redaction: piiFieldRedaction,
  credit_card_blocking: creditCardBlocking,
  query_scope_limit: queryScopeLimit,
  write_authorization: writeAuthorization,
  sensitive_file_guard: sensitiveFileGuard,
  pii_detection: piiDetection,
  rules,
  rate_limit: rateLimit,
  experiment,
  require_approval: (_options, hook, runners) => runners.approvalHook(hook),
};

export function patternHandler<Name extends PatternName>(name: Name, hook: Hook, runners: Runners): HookHandler {
  const handler = HANDLERS[name](optionsOf(name, hook), hook, runners);
  return handler.pre && SEARCH_THE_INPUT.includes(name) ? { ...handler, pre: overWholeInput(handler.pre) } : handler;
}

const SEARCH_THE_INPUT: PatternName[] = ["pii_detection", "sensitive_file_guard", "query_scope_limit"];

/** Whether a pre hook judges the call as a whole, whatever is in it, and so meets it only once. */
export function ignoresContent({ pattern }: Hook): boolean {
  return pattern === "rate_limit" || pattern === "experiment" || pattern === "write_authorization";
}

/** Whether a hook says which values it redacts or blocks, and can be asked with no effect. */
export function findsSensitiveValues({ pattern }: Hook): boolean {
  return pattern === "pii_detection" || pattern === "pii_field_redaction" || pattern === "credit_card_blocking";
}

/** Whether a post hook can change a result, rather than only pass or deny it. */
export function mayRewriteOutput({ pattern, options }: Hook): boolean {
  if (pattern === "pii_detection") return options?.mode !== "block";
  if (pattern === "rules") {
    return ((options as PatternOptions<"rules"> | undefined)?.rules ?? []).some(
      (rule) => rule.override?.output !== undefined,
    );
  }
  return pattern !== "credit_card_blocking";
}
