import type { ComponentType } from "react";
import type { PatternName } from "@/lib/contracts/hooks/patterns";
import { ExperimentFields } from "./experiment";
import { PiiDetectionFields } from "./pii-detection";
import { RulesFields } from "./rules";
import { ApprovalFields, FieldRedactionFields, FileGuardFields, RateLimitFields, ScopeLimitFields } from "./simple";
import { WriteAuthorizationFields } from "./write-authorization";

/** The fields for each pattern's `options`. */
export const PATTERN_FIELDS: Record<PatternName, ComponentType | undefined> = {
  pii_field_redaction: FieldRedactionFields,
  credit_card_blocking: undefined,
  query_scope_limit: ScopeLimitFields,
  write_authorization: WriteAuthorizationFields,
  sensitive_file_guard: FileGuardFields,
  pii_detection: PiiDetectionFields,
  rules: RulesFields,
  rate_limit: RateLimitFields,
  experiment: ExperimentFields,
  require_approval: ApprovalFields,
};
