import type { PayloadState } from "@/lib/contracts/audit";
import { isJsonObject, parseJson, type JsonObject } from "@/lib/contracts/json";
import type { UnjudgedCause } from "@/lib/contracts/proof/replay";

/** A stored result may wrap a value that was itself at the nesting limit. */
const WRAPPING_DEPTH = 8;

const CAUSES = { changed: "redacted", cut: "cut", omitted: "not_kept" } as const;

/**
 * A recorded input or output, as a hook is given it. One that is not the original notices when it is read,
 * so that a hook which decides without it, such as by the tool or the user, can still judge the call.
 */
export class Payload {
  readonly value: JsonObject;
  /** What the record holds, unless that was cut or not kept. */
  readonly kept: JsonObject | undefined;
  /** Set once a hook has read a payload that is not the original. */
  doubt: UnjudgedCause | undefined;

  /** `prepare` does to it what is done today before the hooks. */
  constructor(text: string | null, state: PayloadState, mayReadChanged: boolean, prepare = (kept: JsonObject) => kept) {
    const parsed = text === null || state === "cut" ? undefined : parseJson(text, WRAPPING_DEPTH);
    this.kept = isJsonObject(parsed) ? prepare(parsed) : undefined;
    if (state === "whole" && this.kept) {
      this.value = this.kept;
      return;
    }

    const cause = state === "whole" ? "not_kept" : CAUSES[state];
    const watched =
      <Args extends unknown[], Result>(read: (...args: Args) => Result) =>
      (...args: Args): Result => {
        this.doubt = cause;
        if (!this.kept || !mayReadChanged) throw UNAVAILABLE;
        return read(...args);
      };
    this.value = new Proxy(this.kept ?? {}, {
      get: watched(Reflect.get),
      has: watched(Reflect.has),
      ownKeys: watched(Reflect.ownKeys),
      getOwnPropertyDescriptor: watched(Reflect.getOwnPropertyDescriptor),
    }) as JsonObject;
  }
}

/** Made once, because a stack trace for each record would cost more than judging it. */
const UNAVAILABLE = new Error("The record does not hold the original payload");
