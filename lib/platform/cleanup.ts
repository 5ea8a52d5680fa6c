import { log } from "./log";

/** Closes what was opened, last first, whether start-up finished or failed halfway. */
export class Cleanup {
  readonly #steps: (() => unknown)[] = [];
  #running: Promise<void> | undefined;

  add<Opened extends { close(): unknown }>(opened: Opened): Opened {
    this.defer(() => opened.close());
    return opened;
  }

  defer(step: () => unknown): void {
    this.#steps.push(step);
  }

  run(): Promise<void> {
    return (this.#running ??= (async () => {
      for (const step of this.#steps.reverse()) {
        try {
          await step();
        } catch (error) {
          log.warn({ err: error }, "something did not stop cleanly");
        }
      }
    })());
  }

  /** Runs `open`, and cleans up if it fails. */
  async guard<Result>(open: () => Promise<Result>): Promise<Result> {
    try {
      return await open();
    } catch (error) {
      await this.run();
      throw error;
    }
  }
}
