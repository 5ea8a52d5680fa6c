import { Ajv, type CodeOptions, type ErrorObject, type Options, type ValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import { RE2JS } from "re2js";
import { oncePer } from "@/lib/config/snapshot";
import { joinPath, messageOf } from "@/lib/contracts/errors";
import {
  canonicalJson,
  isJsonObject,
  RawNumber,
  stringifyJson,
  type Json,
  type JsonObject,
} from "@/lib/contracts/json";

const MAX_NAMED = 10;
/** Gathering every error can take quadratic time, so a larger input is told only its first. */
const ALL_ERRORS_UP_TO = 32_768;

/** An upstream's patterns run in linear time. One that needs backtracking is left for the upstream to check. */
const linearRegExp: NonNullable<CodeOptions["regExp"]> = Object.assign(
  (pattern: string) => {
    let test: (text: string) => boolean;
    try {
      const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
      test = (text) => compiled.matcher(text).find();
    } catch {
      test = () => true;
    }
    // Ajv tells patterns apart by their text.
    return { test, toString: () => pattern };
  },
  { code: "linearRegExp" },
);

function compile(schema: JsonObject, allErrors: boolean): ValidateFunction {
  const { $schema, $async, ...rest } = JSON.parse(stringifyJson(schema)) as JsonObject;
  const options: Options = {
    allErrors,
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    ownProperties: true,
    multipleOfPrecision: 8,
    logger: false,
    code: { regExp: linearRegExp },
  };
  const compileWith = (ajv: Ajv) =>
    ajv
      .removeKeyword("id")
      // Ajv's own compares every pair.
      .removeKeyword("uniqueItems")
      .addKeyword({
        keyword: "uniqueItems",
        type: "array",
        error: { message: "must not have duplicate items" },
        validate: (wanted: boolean, items: Json[]) =>
          !wanted || new Set(items.map(canonicalJson)).size === items.length,
      })
      .compile(rest);

  if (typeof $schema === "string" && /draft-0/.test($schema)) return compileWith(new Ajv(options));
  try {
    return compileWith(new Ajv2020(options));
  } catch {
    // Older servers write draft 7 without saying so.
    return compileWith(new Ajv(options));
  }
}

const unusableSchemas = new WeakMap<JsonObject, string>();

/** Known once the tool has been called: compiling thousands of schemas ahead would stall the process. */
export function inputSchemaWarnings(definitions: readonly JsonObject[]): string[] {
  return definitions.flatMap((definition) => unusableSchemas.get(definition) ?? []);
}

const checkerOf = oncePer((definition: JsonObject) => {
  const schema = definition.inputSchema;
  if (!isJsonObject(schema)) return undefined;
  try {
    let thorough: ValidateFunction | undefined;
    return { quick: compile(schema, false), thorough: () => (thorough ??= compile(schema, true)) };
  } catch (error) {
    const reason = messageOf(error).slice(0, 200);
    unusableSchemas.set(
      definition,
      `The input of "${definition.name}" is not checked, as its schema is not valid: ${reason}`,
    );
    return undefined;
  }
});

/** What is wrong with the input, naming the fields, or undefined when it fits the tool's schema. */
export function inputProblem(definition: JsonObject, input: JsonObject): string | undefined {
  const checker = checkerOf(definition);
  if (!checker) return undefined;
  const plain: unknown = hasRawNumber(input) ? JSON.parse(stringifyJson(input)) : input;
  if (checker.quick(plain)) return undefined;

  const validate = stringifyJson(input).length > ALL_ERRORS_UP_TO ? checker.quick : checker.thorough();
  validate(plain);
  const problems = [...new Set(validate.errors?.map(describe))];
  const more = problems.length > MAX_NAMED ? `; and ${problems.length - MAX_NAMED} more` : "";
  return `Invalid input: ${problems.slice(0, MAX_NAMED).join("; ")}${more}`;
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
