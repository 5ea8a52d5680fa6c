import { LAYERS, type Layer, type ToolDef } from "../definitions/tool.ts";

/** Every switch is on by default. */
export interface MeterConfig {
  enabled?: boolean;
  /** Gives a layer by duration to calls of tools that have no `layer` hint. */
  classify?: boolean;
  /** Keeps the latest calls one by one, beside the totals. */
  trackCalls?: boolean;
}

export interface MeterTotals {
  calls: number;
  errors: number;
  totalMs: number;
}

export interface MeteredCall {
  tool: string;
  layer: Layer | null;
  startedAt: number;
  durationMs: number;
  failed: boolean;
}

export interface Metrics extends MeterTotals {
  tools: Record<string, MeterTotals>;
  /** Calls in each layer. */
  layers: Record<Layer, number>;
  /** Newest first. */
  recent: MeteredCall[];
}

/** The durations, in milliseconds, at which layers 2 to 7 begin. */
const LAYER_STARTS_MS = [1, 10, 100, 500, 2_000, 10_000];
const RECENT_CALLS = 100;

export class Meter {
  readonly #tools = new Map<string, MeterTotals>();
  readonly #layers = Object.fromEntries(LAYERS.map((layer) => [layer, 0])) as Metrics["layers"];
  readonly #recent: MeteredCall[] = [];

  constructor(private readonly config: MeterConfig = {}) {}

  record(tool: ToolDef, call: Omit<MeteredCall, "tool" | "layer">): void {
    const { enabled = true, classify = true, trackCalls = true } = this.config;
    if (!enabled) return;
    const totals = this.#tools.get(tool.name) ?? { calls: 0, errors: 0, totalMs: 0 };
    this.#tools.set(tool.name, add(totals, { calls: 1, errors: Number(call.failed), totalMs: call.durationMs }));

    const byDuration = classify ? 1 + LAYER_STARTS_MS.filter((start) => call.durationMs >= start).length : null;
    const layer = (tool.layer ?? byDuration) as Layer | null;
    if (layer) this.#layers[layer]++;
    if (trackCalls && this.#recent.unshift({ tool: tool.name, layer, ...call }) > RECENT_CALLS) this.#recent.pop();
  }

  snapshot(): Metrics {
    return structuredClone({
      ...[...this.#tools.values()].reduce(add, { calls: 0, errors: 0, totalMs: 0 }),
      tools: Object.fromEntries(this.#tools),
      layers: this.#layers,
      recent: this.#recent,
    });
  }
}

function add(a: MeterTotals, b: MeterTotals): MeterTotals {
  return { calls: a.calls + b.calls, errors: a.errors + b.errors, totalMs: a.totalMs + b.totalMs };
}
