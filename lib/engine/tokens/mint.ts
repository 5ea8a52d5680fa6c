import { createHmac } from "node:crypto";
import { isJsonObject, type Json } from "@/lib/contracts/json";
import type { Call } from "@/lib/engine";
import { unescapeText } from "@/lib/engine/text/escapes";
import { applySpans, type Span } from "@/lib/engine/text/spans";
import { placeTokens, type Placed } from "./places";
import { isToken, mayHoldToken, prefixIn } from "./shape";
import { NUMBER, spell, type Kept } from "./spelling";

export interface Issued extends Kept {
  /** More of the hash than the token shows. It tells two values apart that happen to share a token. */
  readonly digest: string;
}

/** A rehearsal must not show which token a guessed value has. */
const REHEARSAL_KEY = "rehearsal";
/** Written the same in every place. */
const INERT = /^[A-Za-z\d][\w.-]*$/;

/** Makes the tokens for one result. */
export class Mint {
  readonly issued = new Map<string, Issued>();
  readonly #key: Uint8Array | string;
  readonly #user: string;
  /** The first token of each value. */
  readonly #byValue = new Map<string, string>();
  #numbers: Set<string> | undefined;

  constructor(
    key: Uint8Array | undefined,
    { user, rehearsal }: Pick<Call, "user" | "rehearsal">,
    private readonly result: Json,
  ) {
    this.#key = rehearsal || !key ? REHEARSAL_KEY : key;
    this.#user = user.id;
  }

  /** `isJson` says that the value is the text of a list or an object. */
  tokenFor(prefix: string, value: string, isJson?: boolean): string {
    if (isToken(value)) return value;
    const known = this.#byValue.get(value);
    if (known && prefixIn(known) === prefix) return known;
    const isNumber = NUMBER.test(value) && (this.#numbers ??= numbersIn(this.result, new Set())).has(value);
    const token = this.#issue(prefix, { value, isJson: isJson || isNumber || undefined });
    if (!known) this.#byValue.set(value, token);
    return token;
  }

  /** For a copy of `original`, or of a part of it. One that is written otherwise has a token of its own. */
  tokenForCopy(copy: string, prefix: string): string {
    return this.#byValue.get(copy) ?? this.tokenFor(prefix, copy);
  }

  /** Given the merged replacements for a text, makes sure that restoring them would give that very text again. */
  faithful(text: string, spans: Span[]): Span[] {
    const isPlain = ({ start, end, replacement }: Span) => {
      const { value } = this.issued.get(replacement) ?? {};
      return value === undefined
        ? !mayHoldToken(replacement)
        : INERT.test(value) && !NUMBER.test(value) && value === text.slice(start, end);
    };
    if (spans.every(isPlain)) return spans;

    const masked = applySpans(text, spans);
    const placed = placeTokens(masked);
    let [next, shift] = [0, 0];
    return spans.map((span) => {
      const start = span.start + shift;
      shift += span.replacement.length - (span.end - span.start);
      while ((placed[next]?.start ?? Infinity) < start) next++;
      const found = placed[next];
      if (!found || found.end > start + span.replacement.length) return span;
      const isQuoted = /["']/.test(masked.charAt(found.start - 1)) || found.place === "whole";
      const token = this.#exactToken(found, span.replacement, text.slice(span.start, span.end), isQuoted);
      return token === found.token ? span : { ...span, replacement: span.replacement.replace(found.token, token) };
    });
  }

  #exactToken({ token, place, layers }: Placed, replacement: string, raw: string, isQuoted: boolean): string {
    const kept = this.issued.get(token);
    if (!kept) return token;
    // The reading puts quotes around a token that replaces a number, a list or an object.
    if (replacement !== token) return /^\\*["']\[\w+\]\\*["']$/.test(replacement) ? this.#seenAs(token, true) : token;

    let text = raw;
    for (let layer = 0; layer < layers; layer++) text = unescapeText(text);
    if (text === kept.value && isQuoted && NUMBER.test(text)) return this.#seenAs(token, false);
    if (place === "whole" || spell(kept, place) === text) return token;
    return this.#issue(prefixIn(token), { value: kept.value, written: { text, place } }, [place, text]);
  }

  /** A value that one result has both as a number and as a string needs a token for each. */
  #seenAs(token: string, isJson: boolean): string {
    const kept = this.issued.get(token) as Issued;
    if (kept.isJson === !isJson) return this.#issue(prefixIn(token), { value: kept.value, isJson }, [isJson]);
    this.issued.set(token, { ...kept, isJson });
    return token;
  }

  #issue(prefix: string, kept: Kept, form: Json[] = []): string {
    const hash = createHmac("sha256", this.#key)
      .update(JSON.stringify([this.#user, kept.value, ...form]))
      .digest("hex");
    const digits = /^\d{12}/.test(hash) ? `a${hash.slice(1, 12)}` : hash.slice(0, 12);
    const [token, digest] = [`[${prefix}_${digits}]`, hash.slice(12, 28)];
    const known = this.issued.get(token);
    if (known && known.digest !== digest) throw new Error("Two values have the same token");
    if (!known) this.issued.set(token, { ...kept, digest });
    return token;
  }
}

function numbersIn(value: Json, found: Set<string>): Set<string> {
  if (Array.isArray(value)) for (const item of value) numbersIn(item, found);
  else if (isJsonObject(value)) for (const member of Object.values(value)) numbersIn(member, found);
  else if (value !== null && typeof value !== "string" && typeof value !== "boolean") found.add(String(value));
  return found;
}
