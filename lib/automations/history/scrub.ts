import { oncePer } from "@/lib/config/snapshot";
import type { Json } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";
import { escapeMarkup, percentEncode } from "@/lib/automations/request-template";

const formEncode = (value: string) => new URLSearchParams({ "": value }).toString().slice(1);

/** A step holds a value as it was filled into a URL, a form or markup. */
const spellingsOf = oncePer((sensitive: readonly string[]) => [
  ...new Set(sensitive.flatMap((value) => [value, percentEncode(value), formEncode(value), escapeMarkup(value)])),
]);

/** Gives the same value when it holds none of them. */
export function scrub(value: string, sensitive: readonly string[]): string;
export function scrub(value: Json, sensitive: readonly string[]): Json;
export function scrub(value: Json, sensitive: readonly string[]): Json {
  if (sensitive.length === 0) return value;
  // In a list, so that an object with `content` is not taken for a tool's result, parts of which are left alone.
  return (scrubValues([value], spellingsOf(sensitive)) as [Json])[0];
}

/** The same list when `more` adds nothing, since its compiled search is cached. */
export function joined(known: readonly string[], more: readonly string[]): readonly string[] {
  const all = new Set([...known, ...more]);
  return all.size === known.length ? known : [...all];
}
