import type { TestReport } from "@/lib/contracts/proof/policy-tests";
import { log } from "@/lib/platform/log";
import type { ProofParts } from "@/lib/proof/parts";
import type { Tester } from "@/lib/proof/trial";
import { runTests } from "./run-tests";

const SECTIONS_READ = ["tests", "hooks", "functions", "extensions", "servers", "users", "grants"] as const;
const WATCHER: Tester = { actor: "saved tests", mayUseSecrets: true };

/** Runs the saved tests whenever something that they depend on changes, by whatever way, and keeps the results. */
export class TestWatch {
  readonly #parts: ProofParts;
  readonly #stops: (() => void)[] = [];
  /** Unset while a run that has not read its inputs yet is waiting for the one before it. */
  #inputs: readonly object[] | undefined = [];
  #report: Promise<TestReport> | undefined;
  #failing = new Set<string>();

  constructor(parts: ProofParts) {
    this.#parts = parts;
    const onChange = () => void this.report().catch((error) => log.warn({ err: error }, "the saved tests did not run"));
    if (parts.serving) this.#stops = [parts.config.subscribe(onChange), parts.upstreams.subscribe(onChange)];
  }

  /** The results for the configuration in force. */
  report(): Promise<TestReport> {
    const isCurrent = (inputs: readonly object[]) => this.#read().every((each, at) => each === inputs[at]);
    if (this.#report && (!this.#inputs || isCurrent(this.#inputs))) return this.#report;
    return this.#queue(WATCHER);
  }

  /** Runs them even though nothing has changed. A run without secrets may be incomplete, so it is not kept. */
  async rerun(tester: Tester): Promise<TestReport> {
    if (tester.mayUseSecrets) return this.#queue(tester);
    const results = await runTests(this.#parts, this.#parts.config.current, tester);
    return { time: new Date().toISOString(), results };
  }

  #queue(tester: Tester): Promise<TestReport> {
    this.#inputs = undefined;
    const run = () => this.#run(tester);
    return (this.#report = (this.#report ?? Promise.resolve()).then(run, run));
  }

  async close(): Promise<void> {
    for (const stop of this.#stops) stop();
    await this.#report?.catch(() => undefined);
  }

  #read(): object[] {
    const { config, upstreams } = this.#parts;
    const { current } = config;
    return current.tests.size === 0
      ? [current.tests]
      : [...SECTIONS_READ.map((name) => current[name]), upstreams.catalog()];
  }

  async #run(tester: Tester): Promise<TestReport> {
    this.#inputs = this.#read();
    const results = await runTests(this.#parts, this.#parts.config.current, tester);
    const failures = results.filter(({ passed }) => !passed);
    for (const { name } of failures) if (!this.#failing.has(name)) log.warn({ test: name }, "a saved test fails");
    this.#failing = new Set(failures.map(({ name }) => name));
    return { time: new Date().toISOString(), results };
  }
}
