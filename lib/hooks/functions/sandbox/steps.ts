import type { ConsoleLine } from "@/lib/contracts/hooks/functions";

// A run is cut into steps: from its start, or from an answer that it waited for, until it next waits or ends.
// A step does no I/O and changes nothing outside its thread, so it can be stopped and done again on any other.

export interface ThreadSettings {
  readonly memoryBytes: number;
  /** Its one number is set to make the step that is under way stop. */
  readonly interrupt: Int32Array;
  /** Long integers cross JSON as strings behind this. The same on every thread, since images hold it. */
  readonly mark: string;
}

export interface ConsoleCapture {
  readonly maxLines: number;
  readonly maxLineLength: number;
  readonly secrets: readonly string[];
}

export type Step = { readonly console?: ConsoleCapture } & (
  | { readonly kind: "check"; readonly code: string }
  /** `args` and `answer` are JSON. */
  | { readonly kind: "start"; readonly code: string; readonly args: string; readonly now?: number }
  | { readonly kind: "resume"; readonly image: Uint8Array; readonly answer: string }
);

export type StepEnd =
  /** `json` is empty for `undefined`. */
  | { readonly kind: "returned"; readonly json: string }
  | { readonly kind: "failed"; readonly message: string }
  /** `requests` are JSON: the fetches and timers that the step began. */
  | { readonly kind: "waiting"; readonly image: Uint8Array; readonly requests: readonly string[] }
  | { readonly kind: "out_of_memory" };

export interface StepReport {
  readonly end: StepEnd | { readonly kind: "interrupted" };
  readonly console?: readonly ConsoleLine[];
  /** The engine was left in an unknown state, so the thread must go. */
  readonly broken?: boolean;
}
