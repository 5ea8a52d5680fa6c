import { oncePer } from "@/lib/config/snapshot";
import { healthReplySchema } from "@/lib/contracts/hooks/contextual-access";
import type { Extension, ExtensionHealth } from "@/lib/contracts/hooks/extensions";
import { exchange, type Exchange } from "./exchange";

const RECENT_REQUESTS = 200;
const MAX_MESSAGE_LENGTH = 300;

type Checked = Omit<ExtensionHealth, "recent">;

/** What this replica has seen of one extension since it was last changed. */
class Monitor {
  readonly #recent: { durationMs: number; failed: boolean }[] = [];
  #lastError: ExtensionHealth["recent"]["last_error"] = null;
  #checked: Checked = { status: "unknown", error: null, checked_at: null };

  constructor(private readonly extension: Extension) {}

  noteRequest(durationMs: number, error?: string): void {
    if (this.#recent.push({ durationMs, failed: error !== undefined }) > RECENT_REQUESTS) this.#recent.shift();
    if (error) this.#lastError = { time: new Date().toISOString(), message: error.slice(0, MAX_MESSAGE_LENGTH) };
  }

  /** The result is only shown: hooks go on asking an extension that is unhealthy. */
  async checkHealth(): Promise<Exchange> {
    const sent = await exchange(this.extension, "health", undefined);
    const said = healthReplySchema.safeParse(sent.reply?.body).data?.status;
    const failed = said === "degraded" ? said : sent.reply ? "unhealthy" : "unreachable";
    this.#checked = {
      status: sent.outcome ? failed : (said ?? "healthy"),
      error: sent.outcome?.reason.slice(0, MAX_MESSAGE_LENGTH) ?? null,
      checked_at: new Date().toISOString(),
    };
    return sent;
  }

  get health(): ExtensionHealth {
    const durations = this.#recent.map(({ durationMs }) => Math.round(durationMs * 10) / 10).sort((a, b) => a - b);
    const quantile = (share: number) => durations[Math.floor(durations.length * share)] ?? null;
    const recent = {
      requests: durations.length,
      errors: this.#recent.filter(({ failed }) => failed).length,
      median_ms: quantile(0.5),
      p95_ms: quantile(0.95),
      last_error: this.#lastError,
    };
    return { ...this.#checked, recent };
  }
}

export const monitorOf = oncePer((extension: Extension) => new Monitor(extension));
