import type { AuditLog } from "@/lib/audit";
import type { AuditEntry } from "@/lib/audit/entry";
import type { JsonObject } from "@/lib/contracts/json";
import { Ledger } from "@/lib/gateway/call/ledger";
import type { CallTracer } from "@/lib/gateway/call/spans";
import type { View } from "@/lib/gateway/call/view";
import type { TokenStore } from "@/lib/hooks/tokens";
import { callerOf, type ServicePrincipal } from "@/lib/identity/principal";

/** One request from another gateway. */
export interface Asking {
  readonly view: View;
  readonly audit: AuditLog;
  readonly tokens: TokenStore;
  readonly tracer: CallTracer;
  readonly principal: ServicePrincipal;
  readonly traceparent?: string;
  readonly signal?: AbortSignal;
}

export type QuestionRecord = ReturnType<typeof openRecord>;

/** Begins a question's ledger and its span. */
export function openRecord(
  { view, audit, tracer, principal, traceparent }: Asking,
  { user, method, tool, input }: { user: string; method: string; tool: string; input: JsonObject },
) {
  const origin = {
    ...callerOf(view.snapshot, user, principal.project),
    door: "hook_server" as const,
    keyId: principal.keyId,
    initiator: principal.actor,
  };
  const request = { origin, tool, input, traceparent };
  const span = tracer.start(request, method);
  return {
    origin,
    ledger: new Ledger(request, method),
    traceparent: span?.traceparent ?? traceparent,
    /** Rejects when the record could not be written. */
    async commit(entry: AuditEntry): Promise<void> {
      try {
        await audit.finish(entry);
      } catch (error) {
        span?.end({ ...entry, outcome: "FAILED" });
        throw error;
      }
      span?.end(entry);
    },
  };
}
