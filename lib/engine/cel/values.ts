import { celList, celMap, isCelList, isCelMap, isCelUint, plan, parse, type CelValue } from "@bufbuild/cel";
import { getOwn, RawNumber, setOwn, type Json, type JsonObject } from "@/lib/contracts/json";
import { environment } from "./environment";

/** Reading more digits than this as an integer would cost more than linear time. */
const LONG_INTEGER = /^-?\d{1,100}$/;

/** Converts an object's members only when an expression reaches them. */
class LazyMembers extends Map<string, CelValue> {
  #complete = false;

  constructor(private readonly object: JsonObject) {
    super();
  }

  override get(key: string): CelValue | undefined {
    if (super.has(key)) return super.get(key);
    const member = typeof key === "string" ? getOwn(this.object, key) : undefined;
    if (member === undefined) return undefined;
    const value = toCel(member);
    this.set(key, value);
    return value;
  }

  override get size(): number {
    this.#convertAll();
    return super.size;
  }

  override keys() {
    this.#convertAll();
    return super.keys();
  }

  override entries() {
    this.#convertAll();
    return super.entries();
  }

  #convertAll(): void {
    if (this.#complete) return;
    const members = Object.keys(this.object).map((key) => [key, this.get(key)] as const);
    this.clear();
    for (const [key, value] of members) if (value !== undefined) this.set(key, value);
    this.#complete = true;
  }
}

export function toCel(value: Json): CelValue {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof RawNumber) return LONG_INTEGER.test(value.text) ? BigInt(value.text) : value.valueOf();
  if (Array.isArray(value)) return celList(value.map(toCel));
  const map = celMap(new LazyMembers(value));
  // The library takes a key whose value is null as absent.
  map.has = (key) => map.get(key) !== undefined;
  return map;
}

const asText = plan(environment, parse("string(value)"));

/** Times and durations become their usual text. Throws for what JSON cannot hold. */
export function fromCel(value: CelValue): Json {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : new RawNumber(`${value}`);
  if (isCelUint(value)) return fromCel(value.value);
  if (isCelList(value)) return Array.from(value, fromCel);
  if (isCelMap(value)) {
    const object: JsonObject = {};
    for (const [key, member] of value) setOwn(object, String(isCelUint(key) ? key.value : key), fromCel(member));
    return object;
  }
  const text = typeof value === "number" ? undefined : asText({ value });
  if (typeof text !== "string") throw new TypeError("The result is not a JSON value");
  return text;
}
