import type { MaskingOptions } from "@/lib/contracts/hooks/patterns/masking";
import type { Json } from "@/lib/contracts/json";
import type { Finder } from "@/lib/engine/reading";
import type { Replacement } from "@/lib/engine/scrub";
import { Mint, type Issued, type Recipient } from "./mint";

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
    recipient: Recipient,
    payload: Json,
  ) {
    if (options.mode === "tokenize") this.#mint = new Mint(key, recipient, payload);
  }

  forValue(prefix: string, value: string, placeholder: string): string {
    return this.#mint?.tokenFor(prefix, value) ?? this.#placed(placeholder);
  }

  /** What stands in place of the copies of values, for `scrubValues`. */
  forCopies(prefixOf: (value: string) => string, placeholder: string): Replacement {
    const mint = this.#mint;
    if (!mint) return { placeholder, forCopy: () => this.#placed(placeholder) };
    return {
      forCopy: (value, copy) => mint.tokenForCopy(prefixOf(value), copy),
      refine: (finder) => this.faithful(finder),
    };
  }

  /** The finder, with tokens that give back the very bytes that they replace. */
  faithful(finder: Finder): Finder {
    const mint = this.#mint;
    if (!mint) return finder;
    return { ...finder, across: (text, found) => mint.faithful(text, finder.across?.(text, found) ?? found) };
  }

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
