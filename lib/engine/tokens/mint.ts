import { createHmac } from "node:crypto";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import { unescapeText } from "@/lib/engine/text/escapes";
import { applySpans, type Span } from "@/lib/engine/text/spans";
import { jsonIn, looksLikeJson, typesOfScalars } from "./json-values";
import { placeTokens, type Placed } from "./places";
import { isToken, mayHoldToken, prefixIn } from "./shape";
import { spell, type Kept } from "./spelling";

export interface Issued extends Kept {
  /** More of the hash than the token shows. It tells two values apart that happen to share a token. */
  readonly digest: string;
}

/** Who gets the tokens. */
export interface Recipient {
  readonly user: { readonly id: string };
  readonly rehearsal?: boolean;
}

/** A rehearsal must not show which token a guessed value has. */
const REHEARSAL_KEY = "rehearsal";
/** Written the same in every place. */
const INERT = /^[A-Za-z\d][\w.-]*$/;
const QUOTED_TOKEN = /^\\*["']\[\w+\]\\*["']$/;

/** Makes the tokens for one result. */
export class Mint {
  readonly issued = new Map<string, Issued>();
  readonly #key: Uint8Array | string;
  readonly #user: string;
  /** The first token of each value. */
  readonly #byValue = new Map<string, string>();
  /** The tokens of lists and objects whose `value` has the layout that a text gave them. */
  readonly #laidOut = new Set<string>();
  #types: ReadonlyMap<string, boolean> | undefined;

  constructor(
    key: Uint8Array | undefined,
    { user, rehearsal }: Recipient,
    private readonly result: Json,
  ) {
    this.#key = rehearsal || !key ? REHEARSAL_KEY : key;
    this.#user = user.id;
  }

  tokenFor(prefix: string, value: string): string {
    if (isToken(value)) return value;
    const known = this.#byValue.get(value);
    if (known && prefixIn(known) === prefix) return known;
    const type = looksLikeJson(value) ? (this.#types ??= typesOfScalars(this.result)).get(value) : undefined;
    // A result may have one object twice, as structured content and laid out in its text.
    const container = type === undefined && /^[[{]/.test(value) ? jsonIn(value) : undefined;
    const token = container
      ? this.#issue(prefix, { value, isJson: true }, ["json", stringifyJson(container)])
      : this.#issue(prefix, { value, isJson: type }, [value]);
    if (!known) this.#byValue.set(value, token);
    return token;
  }

  /** A copy has the token of its original, unless it is only a part of that or is written otherwise. */
  tokenForCopy(prefix: string, copy: string): string {
    return this.#byValue.get(copy) ?? this.tokenFor(prefix, copy);
  }

  /** Given the merged replacements for a text, makes sure that restoring them would give that very text again. */
  faithful(text: string, spans: Span[]): Span[] {
    const isPlain = ({ start, end, replacement }: Span) => {
      const { value } = this.issued.get(replacement) ?? {};
      return value === undefined
        ? !mayHoldToken(replacement)
        : INERT.test(value) && !looksLikeJson(value) && value === text.slice(start, end);
    };
    if (spans.every(isPlain)) return spans;

    const masked = applySpans(text, spans);
    const placed = placeTokens(masked);
    let [next, shift] = [0, 0];
    return spans.map((span) => {
      const { replacement } = span;
      const start = span.start + shift;
      shift += replacement.length - (span.end - span.start);
      while ((placed[next]?.start ?? Infinity) < start) next++;
      const found = placed[next];
      if (!found || found.end > start + replacement.length || !this.issued.has(found.token)) return span;

      const raw = text.slice(span.start, span.end);
      let { token } = found;
      if (replacement === token) token = this.#inPlaceOf(raw, found, /["']/.test(masked.charAt(start - 1)));
      else if (QUOTED_TOKEN.test(replacement)) token = this.#inPlaceOfBare(raw, found);
      return token === found.token ? span : { ...span, replacement: replacement.replace(found.token, token) };
    });
  }

  #inPlaceOf(raw: string, { token, place, layers }: Placed, isQuoted: boolean): string {
    const kept = this.issued.get(token) as Issued;
    const text = unescaped(raw, layers);
    const isString = isQuoted || place === "whole";
    if (spell(kept, place) !== text) return this.#variant(token, { value: kept.value, written: { text, place } });
    if (!isString || !(kept.isJson || looksLikeJson(text))) return token;
    if (kept.isJson) return this.#variant(token, { value: kept.value, isJson: false });
    this.issued.set(token, { ...kept, isJson: false });
    return token;
  }

  /** The reading has put quotes around a token that replaces a number, a list or an object. */
  #inPlaceOfBare(raw: string, { token, place, layers }: Placed): string {
    const kept = this.issued.get(token) as Issued;
    const value = unescaped(raw, place === "whole" ? layers - 1 : layers);
    const isOther = value !== kept.value && (this.#laidOut.has(token) || !/^[[{]/.test(value));
    if (isOther || kept.isJson === false) return this.#variant(token, { value, isJson: true });
    this.issued.set(token, { ...kept, value, isJson: true });
    this.#laidOut.add(token);
    return token;
  }

  /** The same value needs another token where it is written in another way. */
  #variant(token: string, kept: Kept): string {
    return this.#issue(prefixIn(token), kept, [kept.value, kept.isJson, kept.written]);
  }

  #issue(prefix: string, kept: Kept, identity: unknown[]): string {
    const hash = createHmac("sha256", this.#key)
      .update(JSON.stringify([this.#user, ...identity]))
      .digest("hex");
    const digits = /^\d{12}/.test(hash) ? `a${hash.slice(1, 12)}` : hash.slice(0, 12);
    const [token, digest] = [`[${prefix}_${digits}]`, hash.slice(12, 28)];
    const known = this.issued.get(token);
    if (known && known.digest !== digest) throw new Error("Two values have the same token");
    if (!known) this.issued.set(token, { ...kept, digest });
    return token;
  }
}

const unescaped = (text: string, layers: number): string =>
  layers > 0 ? unescaped(unescapeText(text), layers - 1) : text;
