import { oncePer } from "@/lib/config/snapshot";
import { messageOf } from "@/lib/contracts/errors";
import type { ConsoleLine, CustomFunction } from "@/lib/contracts/hooks/functions";
import { getOwn, isJsonObject, parseJson, RawNumber, setOwn, stringifyJson, type Json } from "@/lib/contracts/json";
import { formatBytes, LIMITS } from "@/lib/contracts/limits";
import { scrubValues } from "@/lib/engine/scrub";
import { toJavaScript } from "./compile";
import { runInSandbox, type RunFailure, type RunRequest } from "./sandbox/run";
import { NEEDS_SECRET, secretValuesOf, type TrialFunction } from "./secrets";

export interface InvokeOptions extends Pick<RunRequest, "offline" | "now" | "stoppers"> {
  readonly timeoutMs?: number | null;
  readonly capturesConsole?: boolean;
}

export type Invocation = ({ readonly ok: true; readonly value: Json | undefined } | RunFailure) & {
  readonly console: ConsoleLine[];
};

const codeOf = oncePer((custom: CustomFunction) => toJavaScript(custom.source));

/** Calls a function. Never rejects, and a failure's message holds none of its secrets. */
export async function invoke(custom: TrialFunction, payload: Json, options: InvokeOptions): Promise<Invocation> {
  const secrets = secretValuesOf(custom);
  const withheld = (custom.withheld ?? []).map((name) => [name, `${NEEDS_SECRET}: ${name}`]);
  let console: ConsoleLine[] = [];
  try {
    const result = await runInSandbox({
      name: custom.name,
      code: await codeOf(custom),
      args: stringifyJson([payload, { secrets: custom.secrets ?? {} }, withheld]),
      timeoutMs: options.timeoutMs ?? custom.timeout_ms,
      allowedHosts: custom.allowed_hosts,
      offline: options.offline,
      now: options.now,
      stoppers: options.stoppers,
      captureWithout: options.capturesConsole ? secrets : undefined,
    });
    if (!result.ok) return { ...result, message: scrubValues(result.message, secrets) };
    console = result.console;
    return { ok: true, value: result.json ? withDigitsOf(payload, readReturned(result.json)) : undefined, console };
  } catch (error) {
    return { ok: false, status: "ERROR", message: scrubValues(messageOf(error), secrets), console };
  }
}

function readReturned(json: string): Json {
  if (Buffer.byteLength(json) <= LIMITS.toolResultBytes) return parseJson(json, 1);
  throw new Error(`The return value is larger than ${formatBytes(LIMITS.toolResultBytes)}`);
}

/** A long fraction is a plain number in the sandbox. Where it comes back in its place, it gets its digits again. */
function withDigitsOf(given: Json | undefined, returned: Json): Json {
  if (given instanceof RawNumber) return /[.e]/i.test(given.text) && returned === +given ? given : returned;
  if (Array.isArray(given) && Array.isArray(returned)) {
    return returned.map((item, index) => withDigitsOf(given[index], item));
  }
  if (isJsonObject(given) && isJsonObject(returned)) {
    for (const [key, member] of Object.entries(returned))
      setOwn(returned, key, withDigitsOf(getOwn(given, key), member));
  }
  return returned;
}
