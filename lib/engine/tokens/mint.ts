import { createHmac } from "node:crypto";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import { unescapeText } from "@/lib/engine/text/escapes";
import { applySpans, type Span } from "@/lib/engine/text/spans";
import { jsonIn, looksLikeJson, typesOfScalars } from "./json-values";
import { hasMargins, lineBefore } from "./margins";
import { placeTokens, type Placed } from "./places";
import { isToken, mayHoldToken, prefixIn } from "./shape";
import { escaped, isJsonFor, spell, type Kept } from "./spelling";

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
    const container = type === undefined && /^[[{]/.test(value) ? jsonIn(value) : undefined;
    const token = container
      ? this.#issue(prefix, { value, isJson: true }, ["json", value])
      : this.#issue(prefix, { value, isJson: type }, [value]);
    // A result may have one object twice, laid out in its text and then as structured content.
    for (const form of container ? [value, stringifyJson(container)] : [value]) {
      if (!this.#byValue.has(form)) this.#byValue.set(form, token);
    }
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

      const isBare = QUOTED_TOKEN.test(replacement);
      if (!isBare && replacement !== found.token) return span;
      const raw = text.slice(span.start, span.end);
      const layers = isBare && found.place === "whole" ? found.layers - 1 : found.layers;
      const { value } = this.issued.get(found.token) as Issued;
      const isListed = hasMargins(unescaped(raw, layers), value);
      const own = isListed ? escaped(value, layers) : raw;

      let token = isBare
        ? this.#inPlaceOfBare(unescaped(own, layers), found.token)
        : this.#inPlaceOf(own, found, /["']/.test(masked.charAt(start - 1)));
      if (!isBare) this.#noteEscapes(token, own, layers);
      // A few lines of JSON, as in a diff, must not make the token that the whole file gave forget its escapes.
      if (found.place === "double_quotes" && isJsonFor(value, own, layers + 1))
        this.#noteEscapes(found.token, own, layers + 1);
      if (isListed) {
        const listed = { text: raw, after: lineBefore(masked, found.start), quote: found.start - start };
        token = this.#variant(token, { ...(this.issued.get(token) as Issued), listed });
      }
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

  /** They do not change what the JSON means, so they make no other token. */
  #noteEscapes(token: string, raw: string, layers: number): void {
    const text = unescaped(raw, layers);
    if (raw === escaped(text, layers) || !isJsonFor(text, raw, layers)) return;
    this.issued.set(token, { ...(this.issued.get(token) as Issued), escapes: { text: raw, layers } });
  }

  /** The reading has put quotes around a token that replaces a number, a list or an object. */
  #inPlaceOfBare(value: string, token: string): string {
    const kept = this.issued.get(token) as Issued;
    if (value !== kept.value || kept.isJson === false) return this.#variant(token, { value, isJson: true });
    this.issued.set(token, { ...kept, isJson: true });
    return token;
  }

  /** The same value needs another token where it is written in another way. */
  #variant(token: string, kept: Kept): string {
    return this.#issue(prefixIn(token), kept, [
      kept.value,
      kept.isJson,
      kept.written,
      ...(kept.listed ? [kept.listed] : []),
    ]);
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
