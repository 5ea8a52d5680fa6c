import { groupBy } from "@/lib/contracts/group-by";
import { isJsonObject } from "@/lib/contracts/json";
import { MultiSearch } from "@/lib/engine/text/multi-search";
import type { Operand, Reading } from "./direct";
import { isNumber, type Value } from "./direct-operators";
import type { Need, Needs } from "./needs";

/** Fewer tests of one value are as quickly made one by one. */
const MIN_SHARED = 8;
/** A longer text is not searched, since a test such as `==` would not have read it. */
const MAX_TEXT_LENGTH = 65_536;

/** Sets `met[group]` for each of its needs that the value meets. False when it cannot tell, as for another type. */
type Search = (value: Value, met: Uint8Array) => boolean;

/** All the needs of one kind that concern one value. */
interface Watch {
  readonly operand: Operand;
  readonly search: Search;
  readonly groups: readonly number[];
}

type NeedOfGroup = Need & { readonly group: number };

/** By each condition's position: 1 when it is certainly false. */
export type Sift = (reading: Reading) => Uint8Array;

const watchKey = ({ kind, operand }: Need) => `${kind} ${operand.key}`;

/** Rules out many conditions at once, by looking once at each value that they test. */
export class Sieve {
  readonly #watchesOf: Watch[][];
  /** The position of each group's condition. */
  readonly #owners: number[];
  /** How many watches must find a group's needs unmet. */
  readonly #watchCounts: number[];

  constructor(conditions: readonly Needs[]) {
    const shared = groupBy(conditions.flat(2), watchKey);
    const isWatched = (need: Need) => (shared.get(watchKey(need))?.length ?? 0) >= MIN_SHARED;
    const kept = conditions.map((groups) => groups.filter((needs) => needs.every(isWatched)));
    const all = kept.flat().flatMap((needs, group) => needs.map((need) => ({ ...need, group })));
    const watches = new Map([...groupBy(all, watchKey)].map(([key, needs]) => [key, watchFor(needs)]));
    this.#watchesOf = kept.map((groups) => groups.flat().map((need) => watches.get(watchKey(need)) as Watch));
    this.#owners = kept.flatMap((groups, position) => groups.map(() => position));
    this.#watchCounts = kept.flat().map((needs) => new Set(needs.map(watchKey)).size);
  }

  /** Its answers hold for the conditions at these positions only. Undefined when it could rule none of them out. */
  siftFor(positions: readonly number[]): Sift | undefined {
    const watches = [...new Set(positions.flatMap((position) => this.#watchesOf[position] ?? []))];
    return watches.length > 0 ? (reading) => this.#sift(watches, reading) : undefined;
  }

  #sift(watches: readonly Watch[], reading: Reading): Uint8Array {
    const owners = this.#owners;
    const met = new Uint8Array(owners.length);
    const unheard = this.#watchCounts.slice();
    const ruledOut = new Uint8Array(this.#watchesOf.length);
    for (const { operand, search, groups } of watches) {
      // So `ctx.input.kind == "a" && ctx.output.b > 1` need not parse a large output.
      if (groups.every((group) => ruledOut[owners[group] as number])) continue;
      if (!search(operand.read(reading), met)) continue;
      for (const group of groups) {
        if (!met[group] && --(unheard[group] as number) === 0) ruledOut[owners[group] as number] = 1;
      }
    }
    return ruledOut;
  }
}

function watchFor(needs: readonly NeedOfGroup[]): Watch {
  const { operand, kind } = needs[0] as Need;
  return { operand, search: SEARCHES[kind](needs), groups: [...new Set(needs.map(({ group }) => group))] };
}

const SEARCHES: Record<Need["kind"], (needs: readonly NeedOfGroup[]) => Search> = {
  part: searchParts,
  member: searchMembers,
  "at least": (needs) => searchBounds(needs, 1),
  "at most": (needs) => searchBounds(needs, -1),
};

/** By way of upper case, because to a regular expression that ignores case, `ſ` is an `s`. */
const folded = (text: string) => text.toUpperCase().toLowerCase();

function searchParts(needs: readonly NeedOfGroup[]): Search {
  const byPart = groupBy(needs, ({ value }) => folded(String(value)));
  const parts = new MultiSearch([...byPart.keys()]);
  return (value, met) => {
    if (typeof value !== "string" || value.length > MAX_TEXT_LENGTH) return false;
    const text = folded(value);
    // A text that is full of parts is left to the conditions, each of which stops at its first.
    let allowance = 2 * needs.length;
    parts.search(text, (start, end) => {
      if (--allowance < 0) return true;
      for (const { group } of byPart.get(text.slice(start, end)) ?? []) met[group] = 1;
      return false;
    });
    return allowance >= 0;
  };
}

function searchMembers(needs: readonly NeedOfGroup[]): Search {
  const byName = groupBy(needs, ({ value }) => String(value));
  const names = [...byName.keys()];
  return (value, met) => {
    const members = isJsonObject(value) ? names.filter((name) => Object.hasOwn(value, name)) : value;
    if (!Array.isArray(members)) return false;
    // Only hits go into a set: a caller can choose values that collide in one.
    for (const name of new Set(members.filter((member) => typeof member === "string" && byName.has(member)))) {
      for (const { group } of byName.get(name as string) ?? []) met[group] = 1;
    }
    return true;
  };
}

function searchBounds(needs: readonly NeedOfGroup[], sign: 1 | -1): Search {
  const bounds = Float64Array.from(needs, ({ value }) => sign * Number(value));
  return (value, met) => {
    if (!isNumber(value)) return false;
    const number = sign * Number(value);
    for (let index = 0; index < bounds.length; index++) {
      if (!(number < (bounds[index] as number))) met[(needs[index] as NeedOfGroup).group] = 1;
    }
    return true;
  };
}
