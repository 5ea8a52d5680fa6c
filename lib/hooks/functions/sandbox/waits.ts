import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { messageOf } from "@/lib/contracts/errors";
import { FUNCTION_LIMITS } from "@/lib/contracts/hooks/functions";
import { fetchFor, fetchRequestSchema } from "./fetch";
import type { Answer } from "./guest";

export const NEEDS_NETWORK = "The function tried to fetch, which a replay does not allow";

const requestSchema = z.object({ id: z.number(), fetch: fetchRequestSchema.optional(), delay: z.number().optional() });

/** The fetches and timers of one run. */
export class Waits {
  readonly #ended = new AbortController();
  readonly #answers: Answer[] = [];
  #open = 0;
  #timers = 0;
  #fetches = 0;
  #wake: (() => void) | undefined;

  constructor(private readonly network: { readonly allowedHosts: readonly string[]; readonly offline?: boolean }) {
    setMaxListeners(0, this.#ended.signal);
  }

  /** Throws when the run must end, whatever its code would catch. */
  begin(requests: readonly string[]): void {
    const parsed = requests.map((json) => requestSchema.parse(JSON.parse(json)));
    const fetches = parsed.filter((request) => request.fetch).length;
    if (fetches > 0 && this.network.offline) throw new Error(NEEDS_NETWORK);
    this.#fetches += fetches;
    this.#timers += parsed.length - fetches;
    const { fetches: maxFetches, timers: maxTimers } = FUNCTION_LIMITS;
    if (this.#fetches > maxFetches) throw new Error(`The function made more than ${maxFetches} fetches`);
    if (this.#timers > maxTimers) throw new Error(`The function set more than ${maxTimers} timers at once`);
    for (const request of parsed) void this.#carryOut(request);
  }

  get isEmpty(): boolean {
    return this.#open + this.#answers.length === 0;
  }

  /** The next answer, once there is one. `end` answers all that are open. */
  async next(): Promise<Answer | undefined> {
    if (this.#answers.length === 0) await new Promise<void>((resolve) => (this.#wake = resolve));
    return this.#answers.shift();
  }

  end(): void {
    this.#ended.abort();
  }

  async #carryOut({ id, fetch, delay = 0 }: z.infer<typeof requestSchema>): Promise<void> {
    const { signal } = this.#ended;
    this.#open++;
    try {
      const reply = await (fetch
        ? fetchFor(fetch, this.network.allowedHosts, signal)
        : sleep(Math.max(delay, 0), undefined, { signal }));
      this.#answers.push({ id, reply });
    } catch (error) {
      this.#answers.push({ id, error: `fetch failed: ${messageOf(error)}` });
    }
    this.#open--;
    if (!fetch) this.#timers--;
    this.#wake?.();
  }
}
