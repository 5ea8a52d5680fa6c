import { lastAtOrBefore } from "@/lib/engine/reading/decoding/decoded";
import type { Range } from "@/lib/engine/text/spans";

const MAX_PREFIX = 32;
/** The digits hold a letter, so that no number can pass for a token. */
const NAME = `[A-Z][A-Z\\d_]{0,${MAX_PREFIX - 1}}_(?!\\d{12})[\\da-f]{12}`;
const TOKEN = new RegExp(`(?:\\[|%5[Bb])(${NAME})(?:\\]|%5[Dd])`, "g");
const WHOLE_TOKEN = new RegExp(`^\\[${NAME}\\]$`);
const MANGLED = new RegExp(`\\b(${NAME})\\b|\\[([A-Za-z]\\w{0,${MAX_PREFIX - 1}}_[\\da-f]{12})\\]`, "g");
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

/** The tokens that a text means, also those that have lost their brackets or their capitals, and so are not restored. */
export function tokensMeantIn(text: string): string[] {
  const mangled = Array.from(text.matchAll(MANGLED), ([, bare, recased]) => {
    const name = (bare ?? recased) as string;
    return `[${name.slice(0, -12).toUpperCase()}${name.slice(-12)}]`;
  });
  return mangled.concat(tokensIn(text).map(({ token }) => token));
}

export const withoutTokens = (text: string) => text.replace(TOKEN, "\0");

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

/** Tells whether a range lies inside a token, whose digits are no account and whose `[SECRET_…]` is no password. */
export function insideTokens(text: string): (range: Range) => boolean {
  const tokens = tokensIn(text);
  const starts = tokens.map(({ start }) => start);
  return ({ start, end }) => end <= (tokens[lastAtOrBefore(starts, start)]?.end ?? -1);
}

export function outsideTokens<Found extends Range>(text: string, ranges: Found[]): Found[] {
  if (ranges.length === 0) return ranges;
  const isInside = insideTokens(text);
  return ranges.filter((range) => !isInside(range));
}
