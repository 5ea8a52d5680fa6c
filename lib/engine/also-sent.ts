import { getOwn, isJsonObject, type Json, type JsonObject } from "@/lib/contracts/json";
import type { AlsoSent, Call, HookHandler, Verdict } from "./index";
import { replacedValues } from "./replaced-values";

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

/** Lets a handler that knows only the input judge and change the rest as well. */
export function overWholeInput(pre: Pre, isShown: (alsoSent: AlsoSent) => boolean = () => true): Pre {
  return (call) => {
    const { alsoSent } = call;
    if (!alsoSent || !isShown(alsoSent)) return pre(call);
    const verdict = pre({ ...call, input: wholeInput(call) });
    const split = (given: Verdict): Verdict => {
      if (given.action !== "allow" || !given.input) return given;
      const { [alsoSentKey(call.input)]: rest, ...input } = given.input;
      if (rest !== undefined) return { ...given, input, alsoSent: readAlsoSent(rest) };
      // Code that builds a new input from the arguments that it knows has said nothing of the rest.
      const passedOver = new Set(replacedValues(alsoSent, {}));
      const sensitive = given.sensitive
        ?.filter((value) => !passedOver.has(value))
        .concat(replacedValues(call.input, input));
      return { ...given, sensitive };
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

const ATTEMPT_ID = /(?:^|[/.])(?:request|call|tool_?use|turn|trace|span)[-_]?id$/i;
const RANDOM_PART = /(?=[a-z]*\d)[a-z\d]{12}/i;
const HOUR_MS = 3_600_000;

/** Without the ids and the times of sending by which `_meta` tells one attempt at a call from the next. */
export function withoutAttemptMarks({ alsoSent = {}, time }: Pick<Call, "alsoSent" | "time">): AlsoSent {
  const isRecent = (ms: number) => ms > time - HOUR_MS && ms < time + HOUR_MS / 60;
  const isMark = (name: string, value: Json) =>
    typeof value === "number"
      ? (ATTEMPT_ID.test(name) && value < 1e6) ||
        (/time|start|sent/i.test(name) && (isRecent(value) || isRecent(value * 1000)))
      : ATTEMPT_ID.test(name) && isOpaqueId(value) && RANDOM_PART.test(String(value));
  const lasting = (object: JsonObject): JsonObject =>
    Object.fromEntries(
      Object.entries(object).flatMap(([name, value]) =>
        isMark(name, value) ? [] : [[name, isJsonObject(value) ? lasting(value) : value]],
      ),
    );
  const { _meta = {}, answers } = alsoSent;
  const kept = lasting(_meta);
  return { ...(Object.keys(kept).length > 0 && { _meta: kept }), ...(answers && { answers }) };
}
