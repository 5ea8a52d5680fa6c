import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace, type Context, type Tracer } from "@opentelemetry/api";
import type { AuditEntry } from "@/lib/audit/entry";
import type { CallRequest } from "@/lib/gateway/types";

const TRACEPARENT = /^[\da-f]{2}-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/;

/** What a caller sent is passed on in a header, so anything else is dropped. */
export function validTraceparent(value: unknown): string | undefined {
  return typeof value === "string" && TRACEPARENT.test(value) ? value : undefined;
}

interface CallSpan {
  /** Makes the upstream's work a child of this span. */
  readonly traceparent: string;
  end(entry: AuditEntry): void;
}

/** One span for a call, and one under it for each hook. Without a tracer it costs nothing. */
export class CallTracer {
  constructor(private readonly tracer: Tracer | undefined) {}

  start(request: CallRequest, method: string): CallSpan | undefined {
    const { tracer } = this;
    if (!tracer) return undefined;
    const startTime = performance.timeOrigin + performance.now();
    const parent = contextOf(request.traceparent);
    const span = tracer.startSpan(method, { kind: SpanKind.SERVER, startTime }, parent);
    const { traceId, spanId, traceFlags } = span.spanContext();
    return {
      traceparent: `00-${traceId}-${spanId}-0${traceFlags & 1}`,
      end(entry) {
        addHookSpans(tracer, trace.setSpan(parent, span), entry, startTime);
        if (entry.server) span.updateName(`${method} ${entry.tool}`);
        span.setAttributes({
          "mcp.method.name": method,
          "gen_ai.tool.name": entry.tool.slice(0, 128),
          "gatehouse.call.id": entry.id,
          "gatehouse.call.outcome": entry.outcome,
          "gatehouse.project": entry.project,
        });
        if (entry.outcome === "FAILED") span.setStatus({ code: SpanStatusCode.ERROR });
        span.end(performance.timeOrigin + performance.now());
      },
    };
  }
}

function contextOf(traceparent: string | undefined): Context {
  const [, traceId, spanId, flags] = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/.exec(traceparent ?? "") ?? [];
  if (!traceId || !spanId || !flags) return ROOT_CONTEXT;
  return trace.setSpanContext(ROOT_CONTEXT, {
    traceId,
    spanId,
    traceFlags: Number.parseInt(flags, 16),
    isRemote: true,
  });
}

/** Hooks run back to back, so their durations place them: pre hooks from the start, post hooks up to the end. */
function addHookSpans(tracer: Tracer, parent: Context, { hooks, duration_ms }: AuditEntry, callStart: number): void {
  const postMs = hooks.reduce((sum, hook) => sum + (hook.event === "post_tool_use" ? hook.duration_ms : 0), 0);
  const next = { before: callStart, after: callStart + duration_ms - postMs };
  for (const hook of hooks) {
    const side = hook.event === "post_tool_use" ? "after" : "before";
    const attributes = {
      "gatehouse.hook.event": hook.event,
      "gatehouse.hook.status": hook.status,
      "gatehouse.hook.shadow": hook.shadow,
    };
    const span = tracer.startSpan(`hook ${hook.name}`, { startTime: next[side], attributes }, parent);
    // An access hook's answer usually comes from the cache.
    next[side] += hook.event === "access" ? 0 : hook.duration_ms;
    span.end(next[side]);
  }
}
