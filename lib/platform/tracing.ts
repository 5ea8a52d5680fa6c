import type { Tracer } from "@opentelemetry/api";
import { VERSION } from "./package-info";
import type { Environment } from "./settings";

export interface Tracing {
  /** Undefined unless an OTLP endpoint is set. */
  readonly tracer: Tracer | undefined;
  close(): Promise<void>;
}

export async function startTracing(environment: Environment): Promise<Tracing> {
  const base = environment.OTEL_EXPORTER_OTLP_ENDPOINT?.replace(/\/$/, "");
  const url = environment.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || (base && `${base}/v1/traces`);
  if (!url) return { tracer: undefined, close: async () => undefined };

  const { BasicTracerProvider, BatchSpanProcessor } = await import("@opentelemetry/sdk-trace-base");
  const { OTLPTraceExporter } = await import("@opentelemetry/exporter-trace-otlp-http");
  const { resourceFromAttributes } = await import("@opentelemetry/resources");
  const provider = new BasicTracerProvider({
    resource: resourceFromAttributes({
      "service.name": environment.OTEL_SERVICE_NAME || "gatehouse",
      "service.version": VERSION,
    }),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter({ url }))],
  });
  return { tracer: provider.getTracer("gatehouse", VERSION), close: () => provider.shutdown() };
}
