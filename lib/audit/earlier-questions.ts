import type { HookTrace, PayloadState } from "@/lib/contracts/audit";
import { parseJson } from "@/lib/contracts/json";
import { scrubValues } from "@/lib/engine/scrub";
import { sha256 } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import { log } from "@/lib/platform/log";
import { MARKS, SEALED_TABLES, type SealedRow } from "@/lib/seals/format";
import type { SealKeys } from "@/lib/seals/keys";
import { timeText } from "@/lib/seals/trail";
import { statement } from "./call-conditions";
import { WRAPPING_DEPTH } from "./calls";
import { scrubTraces, storedPayload, type AuditEntry } from "./entry";
import type { Statement } from "./writer";

const { columns } = SEALED_TABLES.calls;
const SCRUBBED = ["reason", "input", "input_state", "output", "output_state", "hooks"] as const;
/** One call has a few questions. Only a gateway that reuses its ids has more. */
const MOST_QUESTIONS = 64;
/** A shorter start of a value says nothing. */
const SHORTEST_START = 3;

interface Stored extends Record<string, unknown> {
  reason: string | null;
  input: string | null;
  input_state: PayloadState;
  output: string | null;
  output_state: PayloadState;
  hooks: string;
  hook_marks: string[];
}

// Materialized, or Postgres would read the whole audit from its end in the hope of an early match.
const FIND = `
  WITH asked AS MATERIALIZED (SELECT id FROM tool_calls WHERE hook_marks @> $1)
  SELECT ${columns.join()} FROM tool_calls WHERE id = ANY (ARRAY(SELECT id FROM asked ORDER BY id DESC LIMIT ${MOST_QUESTIONS}))`;

/** As a mark, the call is found through the index that `hook_marks` already has. */
const callMark = ({ project, tool, execution_id }: AuditEntry) =>
  `@${sha256(JSON.stringify([project, tool, execution_id]))}`;

const rowOf = (stored: Stored): SealedRow => columns.map((column) => stored[column]);

/**
 * Another gateway asks about one call several times, and each question has its own record. Only the result may show
 * that a value is sensitive, so those records are sealed as replaceable, and a later question scrubs them.
 */
export class EarlierQuestions {
  constructor(
    private readonly database: Database,
    private readonly keys: SealKeys,
  ) {}

  /** The row as it is to be stored. */
  marked(entry: AuditEntry, row: SealedRow): SealedRow {
    if (entry.execution_id === null) return row;
    const marks = [callMark(entry), ...(row[MARKS] as string[])];
    return row.with(MARKS, [this.keys.replaceableMark(row.with(MARKS, marks)), ...marks]);
  }

  /** Reads the audit only when a post hook has found something. */
  scrubbing(entry: AuditEntry): { statements: Promise<Statement[]> } | undefined {
    if (entry.execution_id === null || !entry.ran || entry.sensitive.length === 0) return undefined;
    const found = this.database.busyPool.query<Stored>(FIND, [[callMark(entry)]]);
    return {
      statements: found.then(({ rows }) => rows.flatMap((row) => this.#replacement(row, entry.sensitive) ?? [])),
    };
  }

  #replacement(found: Stored, sensitive: readonly string[]): Statement | undefined {
    const [proof, ...marks] = found.hook_marks;
    const stored = { ...found, time: timeText(found.time), hook_marks: marks };
    // Sealing a copy of an edited record would make the edit Gatehouse's own.
    if (proof !== this.keys.replaceableMark(rowOf(stored))) {
      // A retired key's word is not taken, and that is no sign of tampering.
      if (Date.parse(stored.time) < this.keys.since) return undefined;
      log.error({ call: found.id }, "a record is not as Gatehouse wrote it, so it was not scrubbed: verify the audit");
      return undefined;
    }
    const copy = { ...scrubbed(stored, sensitive), hook_marks: marks.slice(1) };
    if (SCRUBBED.every((column) => copy[column] === stored[column])) return undefined;

    const { entries, mac } = this.keys.receiptFor("calls", [rowOf(copy)]);
    // Of two replicas that both found the record, only the one that replaces it has its copy sealed.
    return statement(
      (bind) => `
        WITH replaced AS (
          UPDATE tool_calls
          SET ${SCRUBBED.map((column) => `${column} = ${bind(copy[column])}`).join()}, hook_marks = ${bind(copy.hook_marks)}
          WHERE id = ${bind(found.id)} AND hook_marks[1] = ${bind(proof)} RETURNING id)
        INSERT INTO audit_receipts (chain, entries, mac) SELECT 'calls', ${bind(entries)}, ${bind(mac)} FROM replaced`,
    );
  }
}

function scrubbed(stored: Stored, sensitive: readonly string[]): Stored {
  const [input, input_state] = scrubPayload(stored.input, stored.input_state, sensitive);
  const [output, output_state] = scrubPayload(stored.output, stored.output_state, sensitive);
  const hooks = JSON.stringify(scrubTraces(JSON.parse(stored.hooks) as HookTrace[], sensitive));
  const reason = stored.reason && scrubValues(stored.reason, sensitive);
  return { ...stored, reason, input, input_state, output, output_state, hooks };
}

function scrubPayload(
  text: string | null,
  state: PayloadState,
  sensitive: readonly string[],
): [string | null, PayloadState] {
  if (text === null) return [text, state];
  const value = parseJson(text, WRAPPING_DEPTH);
  if (state === "cut")
    return [JSON.stringify(withoutCutValue(scrubValues(String(value), sensitive), sensitive)), state];
  return scrubValues(value, sensitive) === value ? [text, state] : storedPayload(value, true, sensitive);
}

/** The cut may have gone through a value, and left its start. */
function withoutCutValue(text: string, sensitive: readonly string[]): string {
  let end = text.length;
  for (const value of sensitive) {
    const start = value.slice(0, SHORTEST_START);
    let at = text.indexOf(start, text.length - value.length);
    while (at !== -1 && at < end && !value.startsWith(text.slice(at))) at = text.indexOf(start, at + 1);
    if (at !== -1) end = Math.min(end, at);
  }
  return text.slice(0, end);
}
