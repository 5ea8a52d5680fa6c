import type { Instance } from "@/lib/cli/instance";
import type { ProcessSettings } from "@/lib/platform/settings";

export interface Invocation {
  readonly settings: ProcessSettings;
  readonly operands: readonly string[];
  readonly flags: Readonly<Record<string, string | boolean | undefined>>;
  /** Opens the Gatehouse to act on. It is closed when the command ends. */
  instance(): Promise<Instance>;
}

export interface Command {
  /** The words that choose it. */
  readonly name: string;
  /** Its operands and flags, for the help. */
  readonly usage: string;
  readonly summary: string;
  readonly operands: { readonly min: number; readonly max: number };
  readonly flags?: Readonly<Record<string, { type: "string" | "boolean" }>>;
  /** Gives the exit code. */
  run(invocation: Invocation): Promise<number>;
}
