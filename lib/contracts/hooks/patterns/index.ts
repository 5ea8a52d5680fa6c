import { z } from "zod";
import type { HookEvent } from "@/lib/contracts/audit";
import { experimentSchema } from "./experiment";
import { piiDetectionSchema } from "./pii-detection";
import { piiFieldRedactionSchema } from "./pii-field-redaction";
import { queryScopeLimitSchema } from "./query-scope-limit";
import { rateLimitSchema } from "./rate-limit";
import { requireApprovalSchema } from "./require-approval";
import { rulesSchema } from "./rules";
import { sensitiveFileGuardSchema } from "./sensitive-file-guard";
import { writeAuthorizationSchema } from "./write-authorization";

export interface PatternInfo<Options extends z.ZodType = z.ZodType> {
  readonly title: string;
  readonly description: string;
  readonly events: readonly [HookEvent, ...HookEvent[]];
  readonly options: Options;
}

const pattern = <Options extends z.ZodType>(info: PatternInfo<Options>) => info;

export const PATTERNS = {
  pii_field_redaction: pattern({
    title: "PII field redaction",
    description: "Replaces the values of named fields in a tool's output.",
    events: ["post_tool_use"],
    options: piiFieldRedactionSchema,
  }),
  credit_card_blocking: pattern({
    title: "Credit card blocking",
    description: "Withholds any output that holds a payment card number.",
    events: ["post_tool_use"],
    options: z.strictObject({}),
  }),
  query_scope_limit: pattern({
    title: "Query scope limit",
    description: "Caps how much a call reads, by arguments such as limit and page_size.",
    events: ["pre_tool_use"],
    options: queryScopeLimitSchema,
  }),
  write_authorization: pattern({
    title: "Write authorization",
    description: "Denies tools by classification, always or outside business hours.",
    events: ["pre_tool_use"],
    options: writeAuthorizationSchema,
  }),
  sensitive_file_guard: pattern({
    title: "Sensitive file guard",
    description: "Denies calls that open keys, credentials and other sensitive files.",
    events: ["pre_tool_use"],
    options: sensitiveFileGuardSchema,
  }),
  pii_detection: pattern({
    title: "PII detection",
    description: "Finds personal data and secrets by their shape, and redacts or blocks them.",
    events: ["pre_tool_use", "post_tool_use"],
    options: piiDetectionSchema,
  }),
  rules: pattern({
    title: "Rules",
    description: "Allows, denies or changes calls by user, tool and content. The first match wins.",
    events: ["access", "pre_tool_use", "post_tool_use"],
    options: rulesSchema,
  }),
  rate_limit: pattern({
    title: "Rate limit",
    description: "Allows a number of calls in a window of time, across all replicas.",
    events: ["pre_tool_use"],
    options: rateLimitSchema,
  }),
  experiment: pattern({
    title: "Experiment",
    description: "Sends a share of users to the same tool on another server.",
    events: ["pre_tool_use"],
    options: experimentSchema,
  }),
  require_approval: pattern({
    title: "Require approval",
    description: "Holds a call until a reviewer approves it.",
    events: ["pre_tool_use"],
    options: requireApprovalSchema,
  }),
};

export type PatternName = keyof typeof PATTERNS;
export type PatternOptions<Name extends PatternName> = z.output<(typeof PATTERNS)[Name]["options"]>;
export const PATTERN_NAMES = Object.keys(PATTERNS) as [PatternName, ...PatternName[]];

/** A hook's options, typed for its pattern and with their defaults. Throws if they do not fit. */
export function optionsOf<Name extends PatternName>(name: Name, hook: { options?: unknown }): PatternOptions<Name> {
  return PATTERNS[name].options.parse(hook.options ?? {}) as PatternOptions<Name>;
}
