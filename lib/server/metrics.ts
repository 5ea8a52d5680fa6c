import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Audited } from "@/lib/audit";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Upstreams } from "@/lib/gateway/types";

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60];

/** Counts in a plain map and hands the sums over when scraped: a labelled `inc` per hook would slow each call. */
function tallied(registry: Registry, name: string, help: string, labelNames: [string, string]) {
  const sums = new Map<string, Map<string, number>>();
  new Counter({
    name,
    help,
    labelNames,
    registers: [registry],
    collect() {
      for (const [first, bySecond] of sums) for (const [second, sum] of bySecond) this.labels(first, second).inc(sum);
      sums.clear();
    },
  });
  return (first: string, second: string, amount = 1) => {
    const bySecond = sums.get(first) ?? new Map<string, number>();
    sums.set(first, bySecond.set(second, (bySecond.get(second) ?? 0) + amount));
  };
}

export function createMetrics({ audit, config }: Audited, gateway: Gateway, upstreams: Upstreams) {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  const countCall = tallied(registry, "gatehouse_calls_total", "Governed calls.", ["server", "outcome"]);
  const countHook = tallied(registry, "gatehouse_hook_runs_total", "Hook runs.", ["hook", "status"]);
  const timeHook = tallied(registry, "gatehouse_hook_seconds_total", "Time spent in hooks.", ["hook", "event"]);
  const duration = new Histogram({
    name: "gatehouse_call_duration_seconds",
    help: "Time from a call's start to its record.",
    buckets: SECONDS,
    registers,
  });
  audit.onFinished(({ server, outcome, hooks, duration_ms }) => {
    // The hook server is told of toolkits by its callers, and labels must stay few.
    countCall(server !== null && config.current.servers.has(server) ? server : "", outcome);
    duration.observe(duration_ms / 1000);
    for (const hook of hooks) {
      countHook(hook.name, hook.status);
      timeHook(hook.name, hook.event, hook.duration_ms / 1000);
    }
  });

  const unrecorded = new Counter({
    name: "gatehouse_audit_failures_total",
    help: "Calls refused because their record could not be written.",
    registers,
  });
  audit.onFailure = () => unrecorded.inc();

  const gauge = (name: string, help: string, read: () => number) =>
    new Gauge({
      name,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });
  gauge("gatehouse_calls_in_flight", "Calls begun and not yet recorded.", () => gateway.inFlight);
  gauge(
    "gatehouse_config_version",
    "The configuration version in force on this replica.",
    () => config.current.version,
  );
  new Gauge({
    name: "gatehouse_server_up",
    help: "1 when the server answered its last discovery.",
    labelNames: ["server"],
    registers,
    collect() {
      this.reset();
      for (const server of config.current.servers.keys())
        this.set({ server }, Number(upstreams.health(server).status === "healthy"));
    },
  });

  const countResponse = tallied(registry, "gatehouse_http_responses_total", "API responses.", ["route", "status"]);
  return { registry, countResponse };
}
