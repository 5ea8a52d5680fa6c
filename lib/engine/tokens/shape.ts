import type { Range } from "@/lib/engine/text/spans";

const MAX_PREFIX = 32;
/** The digits hold a letter, so that no number can pass for a token. */
const NAME = `[A-Z][A-Z\\d_]{0,${MAX_PREFIX - 1}}_(?!\\d{12})[\\da-f]{12}`;
const TOKEN = new RegExp(`(?:\\[|%5[Bb])(${NAME})(?:\\]|%5[Dd])`, "g");
const WHOLE_TOKEN = new RegExp(`^\\[${NAME}\\]$`);
const TOKEN_END = /_[\da-f]{12}/;

export interface FoundToken extends Range {
  readonly token: string;
}

/** A quick look. False promises that the text, as it is written, holds no token. */
export const mayHoldToken = (text: string) => TOKEN_END.test(text);

export const isToken = (text: string) => WHOLE_TOKEN.test(text);

export const prefixIn = (token: string) => token.slice(1, token.lastIndexOf("_"));

/** Also those whose brackets were percent-encoded. */
export function tokensIn(text: string): FoundToken[] {
  if (!mayHoldToken(text)) return [];
  return Array.from(text.matchAll(TOKEN), ({ 0: written, 1: name, index }) => ({
    token: `[${name}]`,
    start: index,
    end: index + written.length,
  }));
}

/** `dateOfBirth` gives `DATE_OF_BIRTH`. A name with no Latin letter gives `VALUE`. */
export function prefixOf(name: string): string {
  const words = name
    .slice(0, 200)
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toUpperCase()
    .replace(/[^A-Z\d]+/g, "_");
  return /[A-Z].*/.exec(words)?.[0].slice(0, MAX_PREFIX).replace(/_$/, "") ?? "VALUE";
}

/** Drops the ranges that lie inside a token: its digits are no account, and `[SECRET_…]` is no password. */
export function outsideTokens<Found extends Range>(text: string, ranges: Found[]): Found[] {
  const tokens = ranges.length > 0 ? tokensIn(text) : [];
  if (tokens.length === 0) return ranges;
  let next = 0;
  return ranges
    .toSorted((one, other) => one.start - other.start)
    .filter(({ start, end }) => {
      while ((tokens[next]?.end ?? Infinity) <= start) next++;
      const token = tokens[next];
      return !token || start < token.start || end > token.end;
    });
}
