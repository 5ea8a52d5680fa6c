import type { StepType } from "@/lib/contracts/automations/steps";

interface StepKind {
  label: string;
  /** What a step of this kind starts with. */
  blank?: object;
  /** The fields of its output, where they are known beforehand. */
  outputs?: string[];
}

export const STEP_KINDS: Record<StepType, StepKind> = {
  set_user_status: {
    label: "Suspend or reinstate a user",
    blank: { status: "suspended" },
    outputs: ["user", "previous_status"],
  },
  upsert_user: { label: "Add or update a user", outputs: ["user", "created", "groups"] },
  grant_access: { label: "Grant access", outputs: ["expires_at"] },
  revoke_access: { label: "Revoke access", outputs: ["revoked"] },
  call_tool: { label: "Call a tool", blank: { project: "default" } },
  http_request: { label: "Send an HTTP request", blank: { method: "POST" }, outputs: ["status", "body"] },
  run_function: { label: "Run a function" },
  approval: { label: "Ask for approval", outputs: ["decided_by", "reason"] },
  wait: { label: "Wait", outputs: [] },
};
