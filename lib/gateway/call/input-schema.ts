import { str, type CodeOptions, type ErrorObject, type KeywordDefinition, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { oncePer } from "@/lib/config/snapshot";
import { joinPath, messageOf } from "@/lib/contracts/errors";
import { canonicalJson, getOwn, RawNumber, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import type { UncheckedPart } from "@/lib/contracts/gateway/tools";
import { fromPointer } from "@/lib/engine/compare";
import { readingOf, readingWithoutPatterns } from "@/lib/gateway/schemas";
import { checkableSchema } from "@/lib/gateway/schemas/checkable";
import { isMultipleOf } from "@/lib/gateway/schemas/decimals";
import { requiredWithDefaults } from "@/lib/gateway/schemas/defaults";
import { compilePattern } from "@/lib/gateway/schemas/patterns";
import type { Reading } from "@/lib/gateway/schemas/read-schema";

const MAX_NAMED = 10;
const MAX_WARNED = { tools: 50, parts: 5 };
/** Gathering every error can take quadratic time, so a larger input is told only its first. */
const ALL_ERRORS_UP_TO = 32_768;
/** Characters times instructions, for one input. Linear time is still long for a large pattern on a large text. */
const MAX_PATTERN_STEPS = 20_000_000;

class TooManySteps extends Error {}
/** Checks are synchronous, so one count serves them all. */
let patternSteps = 0;

const linearRegExp: NonNullable<CodeOptions["regExp"]> = Object.assign(
  (pattern: string) => {
    const regex = compilePattern(pattern);
    const size = regex.programSize();
    const test = (text: string) => {
      if ((patternSteps += size * (text.length + 1)) > MAX_PATTERN_STEPS) throw new TooManySteps();
      return regex.matcher(text).find();
    };
    // Ajv tells patterns apart by their text.
    return { test, toString: () => pattern };
  },
  { code: "linearRegExp" },
);

/** Ajv is given long numbers as doubles. This leads from such a copy to the input that has all their digits. */
const originals = new WeakMap<object, JsonObject>();

const MULTIPLE_OF: KeywordDefinition = {
  keyword: "multipleOf",
  type: "number",
  errors: false,
  error: { message: ({ schemaCode }) => str`must be multiple of ${schemaCode}` },
  validate(step: number, value: number, _schema?: object, place?: { rootData: object; instancePath: string }) {
    let written: Json | undefined = place && originals.get(place.rootData);
    if (!place || !written) return isMultipleOf(String(value), step);
    for (const key of fromPointer(place.instancePath)) written = getOwn(written as JsonObject, String(key));
    return isMultipleOf(String(written), step);
  },
};

function compile(schema: JsonObject, allErrors: boolean): ValidateFunction {
  return (
    new Ajv2020({
      allErrors,
      strict: false,
      meta: false,
      validateSchema: false,
      ownProperties: true,
      logger: false,
      code: { regExp: linearRegExp },
    })
      // Ajv's own compares every pair.
      .removeKeyword("uniqueItems")
      .addKeyword({
        keyword: "uniqueItems",
        type: "array",
        error: { message: "must not have duplicate items" },
        validate: (wanted: boolean, items: Json[]) =>
          !wanted || new Set(items.map(canonicalJson)).size === items.length,
      })
      .removeKeyword("multipleOf")
      .addKeyword(MULTIPLE_OF)
      .compile(schema)
  );
}

/** What only a call can show, by tool. */
const foundInUse = new WeakMap<JsonObject, UncheckedPart>();

/** The parts of a tool's input schema that its calls are not held to. */
export function uncheckedParts(definition: JsonObject): UncheckedPart[] {
  const found = foundInUse.get(definition);
  return [...(found ? [found] : []), ...readingOf(definition).unchecked];
}

export function inputSchemaWarnings(definitions: readonly JsonObject[]): string[] {
  const warnings = definitions.flatMap((definition) => {
    const parts = uncheckedParts(definition).map(({ place, reason }) => `${place} (${reason})`);
    const named = atMost(MAX_WARNED.parts, parts).join("; ");
    return parts.length > 0 ? `The input schema of "${definition.name}" is not checked at ${named}` : [];
  });
  return atMost(MAX_WARNED.tools, warnings, " tools have schemas with unchecked parts");
}

function atMost(count: number, texts: string[], ending = ""): string[] {
  return texts.length > count ? [...texts.slice(0, count), `and ${texts.length - count} more${ending}`] : texts;
}

type Checker = (input: unknown, isSmall: () => boolean) => ErrorObject[] | undefined;

/** Compiled at a tool's first call: compiling thousands of schemas ahead would stall the process. */
function checkerFor(definition: JsonObject, reading: Reading, isLenient: boolean): Checker {
  try {
    const schema = checkableSchema(reading, isLenient ? requiredWithDefaults(reading) : undefined);
    const quick = compile(schema, false);
    let thorough: ValidateFunction | undefined;
    return (input, isSmall) => {
      patternSteps = 0;
      if (quick(input)) return undefined;
      try {
        if (isSmall() && !(thorough ??= compile(schema, true))(input)) return thorough.errors ?? [];
      } catch (error) {
        if (!(error instanceof TooManySteps)) throw error;
      }
      return quick.errors ?? [];
    };
  } catch (error) {
    foundInUse.set(definition, { place: "#", reason: `it cannot be compiled: ${messageOf(error).slice(0, 200)}` });
    return () => undefined;
  }
}

const checkersFor = (isLenient: boolean) => ({
  whole: oncePer((definition: JsonObject) => checkerFor(definition, readingOf(definition), isLenient)),
  withoutPatterns: oncePer((definition: JsonObject) => {
    foundInUse.set(definition, { place: "#", reason: "its patterns, for inputs on which they would run too long" });
    return checkerFor(definition, readingWithoutPatterns(definition), isLenient);
  }),
});
const CHECKERS = { strict: checkersFor(false), lenient: checkersFor(true) };

/** What is wrong with the input, naming the fields, or undefined when it fits the tool's schema. */
export function inputProblem(
  definition: JsonObject,
  input: JsonObject,
  mode: keyof typeof CHECKERS = "strict",
): string | undefined {
  const plain: object = hasRawNumber(input) ? JSON.parse(stringifyJson(input)) : input;
  if (plain !== input) originals.set(plain, input);
  const isSmall = () => stringifyJson(input).length <= ALL_ERRORS_UP_TO;
  let errors: ErrorObject[] | undefined;
  try {
    errors = CHECKERS[mode].whole(definition)(plain, isSmall);
  } catch (error) {
    if (!(error instanceof TooManySteps)) throw error;
    errors = CHECKERS[mode].withoutPatterns(definition)(plain, isSmall);
  }
  if (!errors) return undefined;
  // The failure of a `then` or an `else` has been told by what failed in it.
  const problems = new Set(errors.filter(({ keyword }) => keyword !== "if").map(describe));
  return `Invalid input: ${atMost(MAX_NAMED, [...problems]).join("; ")}`;
}

function hasRawNumber(value: Json): boolean {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof RawNumber || Object.values(value).some(hasRawNumber);
}

function describe({ instancePath, keyword, params, message }: ErrorObject): string {
  const steps = instancePath.split("/").map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const field = (...last: string[]) => joinPath(...steps, ...last).slice(0, 200) || "the input";
  if (keyword === "required") return `${field(String(params.missingProperty))} is required`;
  if (keyword === "additionalProperties") return `${field(String(params.additionalProperty))} is not a known field`;
  if (keyword === "enum") return `${field()} must be one of ${JSON.stringify(params.allowedValues).slice(0, 200)}`;
  return `${field()} ${message}`;
}
