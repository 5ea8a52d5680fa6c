import { parseRecords } from "@/lib/automations/step-records";
import type { Removal, StepRecord } from "@/lib/contracts/automations/runs";
import { getOwn, parseJson, setOwn, stringifyJson, type Json, type JsonObject } from "@/lib/contracts/json";
import type { Cipher } from "@/lib/platform/crypto";
import { joined, scrub } from "./scrub";

export interface StoredHistory {
  readonly id: string;
  readonly payload: string;
  readonly steps: string;
  readonly originals: string | null;
  readonly removed: string | null;
}

export interface HistoryColumns {
  /** Undefined when it stays as it is stored. */
  readonly payload: string | undefined;
  readonly steps: string;
  readonly error: string | undefined;
  readonly originals: string | null;
  readonly removed: Removal | null;
}

/** What a run needs in order to go on, and its visible columns no longer have. */
type Originals = { sensitive: string[]; payload?: Json; outputs: JsonObject };

const contextOf = (id: string) => `automation run ${id}`;
const SHOWN = ["input", "output", "error", "warning"] as const;

/** A run's true payload and outputs, and the columns that store them without what hooks redacted or blocked. */
export class RunHistory {
  readonly payload: Json;
  readonly records: StepRecord[];
  #sensitive: readonly string[];
  #isRedacted: boolean;

  constructor(
    private readonly cipher: Cipher,
    private readonly stored: StoredHistory,
  ) {
    const { sensitive, payload = parseJson(stored.payload), outputs } = this.#open(stored.originals);
    this.payload = payload;
    this.records = parseRecords(stored.steps);
    for (const record of this.records) {
      const output = record.status === "succeeded" ? getOwn(outputs, record.id) : undefined;
      if (output !== undefined) record.output = output;
    }
    this.#sensitive = sensitive;
    this.#isRedacted = stored.removed !== null;
  }

  /** Gives whether the run holds one of the values that it did not know of. */
  learn(values: readonly string[]): boolean {
    const known = this.#sensitive;
    this.#sensitive = joined(known, values);
    const fresh = this.#sensitive.slice(known.length);
    return (
      scrub(this.payload, fresh) !== this.payload || this.records.some((each) => scrubRecord(each, fresh) !== each)
    );
  }

  /** Takes in what another run has had removed from this one. */
  catchUp({ originals, removed }: Pick<StoredHistory, "originals" | "removed">): void {
    this.#sensitive = joined(this.#sensitive, this.#open(originals).sensitive);
    this.#isRedacted ||= removed === "redacted";
  }

  scrub(text: string): string {
    return scrub(text, this.#sensitive);
  }

  columns({ mayGoOn, error, records = this.records }: Standing): HistoryColumns {
    const sensitive = this.#sensitive;
    const payload = scrub(this.payload, sensitive);
    const shown = records.map((record) => scrubRecord(record, sensitive));
    this.#isRedacted ||= payload !== this.payload || shown.some((record, index) => record !== records[index]);

    const originals: Originals = { sensitive: [...sensitive], outputs: {} };
    if (payload !== this.payload) originals.payload = this.payload;
    for (const [index, { id, output = null }] of records.entries())
      if (output !== (shown[index]?.output ?? null)) setOwn(originals.outputs, id, output);
    const isNeeded = mayGoOn && sensitive.length > 0;
    return {
      payload: payload === this.payload ? undefined : stringifyJson(payload),
      steps: stringifyJson(shown),
      error: error && this.scrub(error),
      originals: isNeeded ? this.cipher.encrypt(stringifyJson(originals), contextOf(this.stored.id)) : null,
      removed: this.#isRedacted ? "redacted" : null,
    };
  }

  #open(originals: string | null): Originals {
    if (originals === null) return { sensitive: [], outputs: {} };
    return parseJson(this.cipher.decrypt(originals, contextOf(this.stored.id)), 2) as Originals;
  }
}

interface Standing {
  /** Whether a worker or a retry may yet need the true values. */
  readonly mayGoOn: boolean;
  readonly error?: string;
  readonly records?: readonly StepRecord[];
}

/** An approval that failed can be neither retried nor skipped. */
export function mayGoOn(status: string, records: readonly StepRecord[]): boolean {
  return status === "failed" ? records.at(-1)?.type !== "approval" : status !== "succeeded" && status !== "cancelled";
}

function scrubRecord(record: StepRecord, sensitive: readonly string[]): StepRecord {
  let shown = record;
  for (const field of SHOWN) {
    const value = record[field];
    const scrubbed = value === undefined ? value : scrub(value, sensitive);
    if (scrubbed !== value) shown = { ...shown, [field]: scrubbed };
  }
  return shown;
}
