/** A short limit for calls must not keep a server from ever waking up or being listed. */
const LEAST_MS = 10_000;
/** A command such as `npx` may have to download its server first. */
const LEAST_FOR_START_MS = 60_000;

/** How long Gatehouse's own requests wait for one server. It follows `timeout_ms` without a new connection. */
export class Patience {
  constructor(public timeoutMs: number) {}

  get forAnswerMs(): number {
    return Math.max(this.timeoutMs, LEAST_MS);
  }

  get forStartMs(): number {
    return Math.max(this.timeoutMs, LEAST_FOR_START_MS);
  }
}
