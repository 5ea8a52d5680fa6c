import type { CallRecord, HookTrace, PayloadState } from "@/lib/contracts/audit";
import { stringifyJson, type Json } from "@/lib/contracts/json";
import { LIMITS } from "@/lib/contracts/limits";
import { scrubValues } from "@/lib/engine/scrub";
import { storableText } from "@/lib/platform/database";
import { DETAIL_COLUMNS, detailsMark, type SealedRow } from "@/lib/seals/format";

/** A call as the gateway hands it over. Writing the same id again replaces the record. */
export interface AuditEntry extends Omit<
  CallRecord,
  "time" | "input" | "input_state" | "output" | "output_state" | "hooks" | "also_sent" | "restored_tokens"
> {
  /** When the call began, in milliseconds since the epoch. */
  readonly time: number;
  /** Undefined when it may not be kept. */
  readonly input: Json | undefined;
  readonly alsoSent?: Json;
  /** The tokens whose values the tool was given. */
  readonly restored?: ReadonlySet<string>;
  readonly inputChanged: boolean;
  /** Undefined when there is none, or it was denied. */
  readonly output: Json | undefined;
  /** Serializes the output, for a caller that needs the text too. */
  readonly jsonOf?: (output: Json) => string;
  readonly outputChanged: boolean;
  readonly hooks: readonly HookTrace[];
  /** The hook that refused the call, if one did. */
  readonly refusedBy?: string;
  /** Values that the record must not hold. */
  readonly sensitive: readonly string[];
}

/** An index entry has a size limit, and an unknown tool's name is whatever the client sent. */
const NAME_LENGTH = 512;
const MAX_RESTORED = 1000;

export interface CallRow {
  /** In the order of `SEALED_TABLES.calls.columns`. */
  readonly row: SealedRow;
  /** In the order of `DETAIL_COLUMNS`. */
  readonly details: readonly unknown[];
}

export function toRow(entry: AuditEntry, keepPayloads: boolean): CallRow {
  const { sensitive } = entry;
  const clean = (text: string) => scrubValues(text, sensitive);
  const details = {
    initiator: entry.initiator && storableText(entry.initiator),
    ran: entry.ran,
    also_sent: storedPayload(keepPayloads ? entry.alsoSent : undefined, false, sensitive)[0],
    restored_tokens: entry.restored ? [...entry.restored].slice(0, MAX_RESTORED).join(" ") : null,
  } satisfies Record<(typeof DETAIL_COLUMNS)[number], unknown>;
  const row = [
    entry.id,
    new Date(entry.time).toISOString(),
    storableText(entry.user.slice(0, NAME_LENGTH)),
    entry.project,
    storableText(entry.tool.slice(0, NAME_LENGTH)),
    entry.server && storableText(entry.server.slice(0, NAME_LENGTH)),
    entry.classification,
    entry.door,
    entry.method,
    entry.key_id,
    entry.run_id,
    entry.execution_id && storableText(entry.execution_id.slice(0, NAME_LENGTH)),
    entry.outcome,
    entry.reason && storableText(clean(entry.reason)),
    entry.duration_ms,
    ...storedPayload(keepPayloads ? entry.input : undefined, entry.inputChanged, sensitive),
    ...storedPayload(keepPayloads ? entry.output : undefined, entry.outputChanged, sensitive, entry.jsonOf),
    JSON.stringify(scrubTraces(entry.hooks, sensitive)),
    hookMarks(entry.hooks).concat(markOf(details) ?? []),
  ];
  return { row, details: DETAIL_COLUMNS.map((column) => details[column]) };
}

const USUAL_MARKS = new Map([true, false, null].map((ran) => [ran, detailsMark({ ran })]));

/** Most calls have no detail but `ran`, and need no hash of their own. */
function markOf({ ran, ...others }: Record<(typeof DETAIL_COLUMNS)[number], unknown> & Pick<AuditEntry, "ran">) {
  return Object.values(others).every((value) => value === null)
    ? USUAL_MARKS.get(ran)
    : detailsMark({ ran, ...others });
}

export function scrubTraces(hooks: readonly HookTrace[], sensitive: readonly string[]): readonly HookTrace[] {
  if (sensitive.length === 0) return hooks;
  const clean = (text: string) => scrubValues(text, sensitive);
  return hooks.map((hook) => ({ ...hook, reason: clean(hook.reason), changed: hook.changed.map(clean) }));
}

export function storedPayload(
  value: Json | undefined,
  changed: boolean,
  sensitive: readonly string[],
  jsonOf: (value: Json) => string = stringifyJson,
): [string | null, PayloadState] {
  if (value === undefined) return [null, "omitted"];
  // Scrubbed before it is cut, or the start of a value could be left at the end.
  const scrubbed = scrubValues(value, sensitive);
  const text = jsonOf(scrubbed);
  const limit = LIMITS.auditPayloadBytes;
  if (text.length * 3 > limit && (text.length > limit || Buffer.byteLength(text) > limit)) {
    const { read } = new TextEncoder().encodeInto(text.slice(0, limit), new Uint8Array(limit));
    return [JSON.stringify(text.slice(0, read)), "cut"];
  }
  return [text, changed || scrubbed !== value ? "changed" : "whole"];
}

export const hookMark = (status: string, hook: string) => `${status}:${hook}`;

function hookMarks(hooks: readonly HookTrace[]): string[] {
  const marks = new Set<string>();
  for (const { status, name, unlocated } of hooks) {
    marks.add(status).add(hookMark(status, name));
    if (unlocated) marks.add("UNLOCATED").add(hookMark("UNLOCATED", name));
  }
  return [...marks];
}
