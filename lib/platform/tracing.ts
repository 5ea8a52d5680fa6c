import { readFileSync } from "node:fs";
import type { Tracer } from "@opentelemetry/api";
import type { TlsOptions } from "./connector";
import { proxyingAgent } from "./node-agent";
import { USER_AGENT, VERSION } from "./package-info";
import { proxyFor } from "./proxies";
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
  const agent = URL.canParse(url) && proxyFor(new URL(url)) ? proxyingAgent(certificatesIn(environment)) : undefined;
  const exporter = new OTLPTraceExporter({ url, userAgent: USER_AGENT, httpAgentOptions: agent && (() => agent) });
  const provider = new BasicTracerProvider({
    resource: resourceFromAttributes({
      "service.name": environment.OTEL_SERVICE_NAME || "gatehouse",
      "service.version": VERSION,
    }),
    spanProcessors: [new BatchSpanProcessor(exporter)],
  });
  return { tracer: provider.getTracer("gatehouse", VERSION), close: () => provider.shutdown() };
}

/** The exporter reads these only for an agent of its own. */
function certificatesIn(environment: Environment): TlsOptions {
  const read = (name: string) => {
    const file = environment[`OTEL_EXPORTER_OTLP_TRACES_${name}`] || environment[`OTEL_EXPORTER_OTLP_${name}`];
    return file ? readFileSync(file, "utf8") : undefined;
  };
  return { ca: read("CERTIFICATE"), cert: read("CLIENT_CERTIFICATE"), key: read("CLIENT_KEY") };
}
