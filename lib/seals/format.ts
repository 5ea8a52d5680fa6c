import { z } from "zod";
import { chainSchema, type Chain } from "@/lib/contracts/audit/seals";
import { sha256 } from "@/lib/platform/crypto";

// Everything here is a stored format: docs/tamper-evidence.md describes it, and old seals must keep verifying.

/** The columns that a digest covers, in order. The first two are the id and the time. */
export const SEALED_TABLES = {
  calls: {
    table: "tool_calls",
    columns: [
      ...["id", "time", "user_id", "project", "tool", "server", "classification", "door", "method", "key_id"],
      ...[
        "run_id",
        "execution_id",
        "outcome",
        "reason",
        "duration_ms",
        "input",
        "input_state",
        "output",
        "output_state",
      ],
      ...["hooks", "hook_marks"],
    ],
  },
  changes: {
    table: "config_changes",
    columns: ["id", "time", "actor", "section", "name", "action", "before", "after", "changed"],
  },
} as const satisfies Record<Chain, { table: string; columns: readonly string[] }>;

/**
 * Columns of `tool_calls` that came after the format. Their digest is the last of `hook_marks`, which the record's own
 * digest covers, so a verifier that knows nothing of them still works. Nulls are left out, so more can be added.
 */
export const DETAIL_COLUMNS = ["initiator", "ran", "also_sent", "restored_tokens"] as const;
export type Details = Partial<Record<string, unknown>>;

const DETAILS_MARK = "#";

export function detailsMark(details: Details): string | undefined {
  const given = Object.entries(details).filter(([, value]) => value !== null && value !== undefined);
  given.sort(([one], [other]) => (one < other ? -1 : 1));
  return given.length === 0 ? undefined : DETAILS_MARK + digestOf(given.flat());
}

/** Whether these are the details that the row was written with. */
export function ownsDetails({ hook_marks: marks }: Record<string, unknown>, details: Details = {}): boolean {
  const last: unknown = Array.isArray(marks) ? marks.at(-1) : undefined;
  return detailsMark(details) === (typeof last === "string" && last.startsWith(DETAILS_MARK) ? last : undefined);
}

/** A record's values in the order of its table's columns, with its time in RFC 3339. */
export type SealedRow = readonly unknown[];

const OUTCOME = SEALED_TABLES.calls.columns.indexOf("outcome");
export const MARKS = SEALED_TABLES.calls.columns.indexOf("hook_marks");

/** Starts the first of `hook_marks` in a finished record that a scrubbed copy may replace, once. */
export const REPLACEABLE_MARK = "~";

/** Postgres text holds no NUL, so no two rows join to the same text. */
export function digestOf(row: SealedRow): string {
  let text = "";
  for (const value of row) text += typeof value === "string" ? `"${value}\0` : `${JSON.stringify(value)}\0`;
  return sha256(text);
}

export interface Entry {
  readonly id: string;
  readonly time: string;
  readonly digest: string;
  /** A call's first record, which its last one replaces. */
  readonly pending: boolean;
}

export function isPending(row: SealedRow): boolean {
  const marks = row[MARKS];
  return row[OUTCOME] === "PENDING" || (Array.isArray(marks) && String(marks[0]).startsWith(REPLACEABLE_MARK));
}

/** One line for each record. */
export function writeEntries(rows: readonly SealedRow[]): string {
  let lines = "";
  for (const row of rows) lines += `${row[0]} ${row[1]} ${digestOf(row)}${isPending(row) ? " pending" : ""}\n`;
  return lines;
}

export function readEntries(lines: string): Entry[] {
  return Array.from(
    lines.matchAll(/^([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}) (\S+) (\S+)( pending)?$/gm),
    ([, id = "", time = "", digest = "", pending]) => ({
      id,
      time,
      digest,
      pending: pending !== undefined,
    }),
  );
}

const sealSchema = z.object({
  type: z.literal("seal"),
  chain: chainSchema,
  seq: z.int(),
  time: z.string(),
  previous: z.string(),
  /** Made when the trail is read and never stored: it covers what was still unsealed, and marks the chain's end. */
  closing: z.boolean(),
  entries: z.string(),
  signature: z.string(),
});
export type Seal = z.infer<typeof sealSchema>;

export function hashOf({ chain, seq, time, previous, closing, entries }: Omit<Seal, "type" | "signature">): string {
  return sha256(`${closing ? "closing" : "seal"} ${chain} ${seq} ${time} ${previous}\n${entries}`);
}

const horizonSchema = z.object({
  type: z.literal("horizon"),
  before: z.string(),
  seq: z.int(),
  hash: z.string(),
  signature: z.string(),
});
export type Horizon = z.infer<typeof horizonSchema>;

export const statementOf = ({ before, seq, hash }: Omit<Horizon, "type" | "signature">) =>
  `horizon ${before} ${seq} ${hash}`;

/** What a trail is made of: the horizon if there is one, then each chain's seals, each followed by its records. */
export const trailItemSchema = z.discriminatedUnion("type", [
  horizonSchema,
  sealSchema,
  z.object({
    type: z.literal("record"),
    row: z.record(z.string(), z.unknown()),
    details: z.record(z.string(), z.unknown()).optional(),
  }),
]);
export type TrailItem = z.infer<typeof trailItemSchema>;

/** The first line of a sealed export. */
export const TRAIL_HEADER = { type: "gatehouse_audit_trail", version: 1 };
