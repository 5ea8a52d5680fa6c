import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { AlsoSent, Call, HookHandler, Verdict } from "./index";

type Pre = NonNullable<HookHandler["pre"]>;

/** The member of the input under which a hook finds it. An argument of that name cannot stand in for it or hide it. */
export function alsoSentKey(input: JsonObject): string {
  let key = "_also_sent";
  while (Object.hasOwn(input, key)) key += "_";
  return key;
}

/** All that the server would get, as one input. */
export function wholeInput({ input, alsoSent }: Pick<Call, "input" | "alsoSent">): JsonObject {
  return alsoSent && Object.keys(alsoSent).length > 0 ? { ...input, [alsoSentKey(input)]: alsoSent } : input;
}

/** Lets a handler that knows only the input judge and change the rest as well. What it leaves out is not sent. */
export function overWholeInput(pre: Pre, isShown: (alsoSent: AlsoSent) => boolean = () => true): Pre {
  return (call) => {
    if (!call.alsoSent || !isShown(call.alsoSent)) return pre(call);
    const verdict = pre({ ...call, input: wholeInput(call) });
    const split = (given: Verdict): Verdict => {
      if (given.action !== "allow" || !given.input) return given;
      const { [alsoSentKey(call.input)]: rest, ...input } = given.input;
      return { ...given, input, alsoSent: readAlsoSent(rest) };
    };
    return verdict instanceof Promise ? verdict.then(split) : split(verdict);
  };
}

function readAlsoSent(value: Json | undefined): AlsoSent {
  const { _meta, answers } = isJsonObject(value) ? value : {};
  return { ...(isJsonObject(_meta) && { _meta }), ...(isJsonObject(answers) && { answers }) };
}

/** The objects in which a server may look for named values, as it does in the arguments. */
export function argumentsIn({ _meta, answers = {} }: AlsoSent): Json[] {
  const given = Object.values(answers).map((answer) => (isJsonObject(answer) && getOwn(answer, "content")) || answer);
  return _meta ? [_meta, ...given] : given;
}

const isOpaqueId = (value: Json) => typeof value === "string" && /^(?=.*\d)(?=.*[a-z])[\w-]{16,128}$/i.test(value);

/** Many clients put ids in the `_meta` of every call. Code that checks the arguments need not be told of those alone. */
export function holdsMoreThanIds({ _meta = {}, answers }: AlsoSent): boolean {
  return (
    answers !== undefined || Object.entries(_meta).some(([name, value]) => !/id$/i.test(name) || !isOpaqueId(value))
  );
}

const REQUEST_ID = /(?:request|call|use|turn|message|trace|span)[-_.]?id$/i;
const MOMENT = /(?:_at|time|timestamp)(?:_unix)?(?:_ms)?$/i;

/** Without the ids and times by which `_meta` tells one attempt at a call from the next. */
export function withoutAttemptMarks({ _meta = {}, answers }: AlsoSent): AlsoSent {
  const lasting = (object: JsonObject): JsonObject =>
    Object.fromEntries(
      Object.entries(object).flatMap(([name, value]) => {
        if (REQUEST_ID.test(name) && (isOpaqueId(value) || isBetween(value, 0, 1e6))) return [];
        if (MOMENT.test(name) && isBetween(value, 1e9, 1e13)) return [];
        return [[name, isJsonObject(value) ? lasting(value) : value]];
      }),
    );
  const kept = lasting(_meta);
  return { ...(Object.keys(kept).length > 0 && { _meta: kept }), ...(answers && { answers }) };
}

const isBetween = (value: Json, least: number, most: number) =>
  typeof value === "number" && value >= least && value < most;
