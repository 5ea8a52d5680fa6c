import type { MaskingOptions } from "@/lib/contracts/hooks/patterns/masking";
import type { Json } from "@/lib/contracts/json";
import type { Call } from "@/lib/engine";
import type { Span } from "@/lib/engine/text/spans";
import { Mint, type Issued } from "./mint";

/** What a hook put into a result, which must be stored before the client has it. */
export interface Given {
  readonly tokens?: ReadonlyMap<string, Issued>;
  readonly expiresS: number;
  /** Only those that may not be written back. */
  readonly placeholders: readonly string[];
}

/** What one hook puts in place of the values of one payload: placeholders, or tokens. */
export class Masks {
  readonly #mint: Mint | undefined;
  readonly #placeholders = new Set<string>();

  constructor(
    private readonly options: MaskingOptions,
    key: Uint8Array | undefined,
    call: Pick<Call, "user" | "rehearsal">,
    payload: Json,
  ) {
    if (options.mode === "tokenize") this.#mint = new Mint(key, call, payload);
  }

  forValue(prefix: string, value: string, placeholder: string, isJson?: boolean): string {
    return this.#mint?.tokenFor(prefix, value, isJson) ?? this.#placed(placeholder);
  }

  forCopy(prefix: string, copy: string, placeholder: string): string {
    return this.#mint?.tokenForCopy(copy, prefix) ?? this.#placed(placeholder);
  }

  /** For a finder's `across`. */
  readonly faithful = (text: string, spans: Span[]): Span[] => this.#mint?.faithful(text, spans) ?? spans;

  get given(): Given | undefined {
    const { write_back, expires_s: expiresS } = this.options;
    const tokens = this.#mint?.issued;
    const placeholders = write_back === "deny" ? [...this.#placeholders] : [];
    return tokens?.size || placeholders.length > 0 ? { tokens, expiresS, placeholders } : undefined;
  }

  #placed(placeholder: string): string {
    if (placeholder.trim() !== "") this.#placeholders.add(placeholder);
    return placeholder;
  }
}
