import { stringify as toCsv } from "csv-stringify/sync";
import { callRecordSchema, type CallFilter, type CallRecord } from "@/lib/contracts/audit";
import { stringifyJson } from "@/lib/contracts/json";
import type { Database } from "@/lib/platform/database";
import { readCalls } from "./calls";

const COLUMNS = callRecordSchema.keyof().options;
const JSON_COLUMNS = new Set<keyof CallRecord>(["input", "output", "hooks", "also_sent", "restored_tokens"]);

// Every cell is quoted, so a spreadsheet that splits on semicolons cannot find a formula in the middle of one.
const CSV_OPTIONS = { record_delimiter: "windows", quoted_string: true } as const;

export async function* exportCalls(
  database: Database,
  filter: CallFilter,
  format: "jsonl" | "csv",
): AsyncGenerator<string> {
  if (format === "csv") yield toCsv([COLUMNS], { record_delimiter: CSV_OPTIONS.record_delimiter });
  for await (const records of readCalls(database, filter)) {
    yield format === "csv"
      ? toCsv(records.map(csvCells), CSV_OPTIONS)
      : records.map((record) => `${stringifyJson(record)}\n`).join("");
  }
}

function csvCells(record: CallRecord): unknown[] {
  return COLUMNS.map((column) => {
    if (column === "ran") return record.ran === null ? null : String(record.ran);
    const cell = JSON_COLUMNS.has(column) && record[column] !== null ? stringifyJson(record[column]) : record[column];
    return typeof cell === "string" ? defused(cell) : cell;
  });
}

/** The library's own escape misses a formula after leading spaces, which some spreadsheets trim. */
function defused(cell: string): string {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
}
