import type { AuditEntry } from "@/lib/audit/entry";
import { newId } from "@/lib/platform/ids";

/** A finished call, for tests that write the audit directly. */
export function auditEntry(fields: Partial<AuditEntry> = {}): AuditEntry {
  return {
    ...{ id: newId(), time: Date.now(), user: "a@example.org", project: "default", tool: "t", server: "s" },
    ...{ classification: "READ", door: "mcp", method: "tools/call", key_id: null, run_id: null, execution_id: null },
    ...{ outcome: "ALLOWED", reason: null, duration_ms: 1, hooks: [], sensitive: [], initiator: null, ran: true },
    ...{ input: {}, inputChanged: false, output: {}, outputChanged: false },
    ...fields,
  };
}
