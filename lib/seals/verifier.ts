import { CHAINS, type AuditProblem, type Chain, type Verification } from "@/lib/contracts/audit/seals";
import {
  digestOf,
  hashOf,
  ownsDetails,
  readEntries,
  SEALED_TABLES,
  statementOf,
  type Details,
  type Entry,
  type Horizon,
  type Seal,
  type TrailItem,
} from "./format";
import type { SignatureCheck } from "./keys";
import type { Head } from "./sealer";

const MAX_LISTED = 100;
const NOUNS = { calls: "Call record", changes: "Change record" };

type Expected = Entry & { readonly seal: number };

/** Judges a trail item by item, from the database or from a file, needing only the public key. */
export class Verifier {
  readonly #problems: AuditProblem[] = [];
  #problemCount = 0;
  #checked = 0;
  #horizon: Horizon | undefined;
  readonly #heads = new Map<Chain, Head>();
  readonly #checkpoints = new Map<Chain, Verification["checkpoints"][number]>();
  readonly #closed = new Set<Chain>();
  #seal: Seal | undefined;
  /** The current seal's records that have not come yet. */
  #expected = new Map<string, Expected>();
  /** Calls that were sealed as `PENDING`, and whose last record must be in a later seal. */
  readonly #unfinished = new Map<string, Expected>();

  constructor(private readonly isSigned: SignatureCheck) {}

  take(item: TrailItem): void {
    if (item.type === "horizon") this.#takeHorizon(item);
    else if (item.type === "seal") this.#takeSeal(item);
    else this.#takeRecord(item.row, item.details);
  }

  noteInserted(chain: Chain, id: string, time: string): void {
    this.#recordProblem("inserted", chain, { id, time }, "is in no seal: Gatehouse did not write it");
  }

  noteBroken(message: string, chain = this.#seal?.chain ?? "calls", seal?: Seal): void {
    this.#add({
      kind: "broken_chain",
      chain,
      record_id: null,
      time: seal?.time ?? null,
      seal: seal?.seq ?? null,
      message,
    });
  }

  finish(): Verification {
    this.#endSeal();
    for (const entry of this.#unfinished.values())
      this.#noteMissing("calls", entry, "was sealed as PENDING, and has since been removed or edited");
    for (const chain of CHAINS)
      if (!this.#closed.has(chain)) this.noteBroken(`The chain of ${chain} stops before its end`, chain);
    return {
      ok: this.#problemCount === 0,
      checked: this.#checked,
      problems: this.#problems,
      problem_count: this.#problemCount,
      expired_before: this.#horizon?.before ?? null,
      checkpoints: [...this.#checkpoints.values()],
    };
  }

  #takeHorizon(horizon: Horizon): void {
    if (this.#seal || !this.isSigned(statementOf(horizon), horizon.signature)) {
      return this.noteBroken("The statement of what retention deleted is not Gatehouse's");
    }
    this.#horizon = horizon;
    this.#heads.set("calls", horizon);
  }

  #takeSeal(seal: Seal): void {
    this.#endSeal();
    const { chain, seq, time } = seal;
    const hash = hashOf(seal);
    const head = this.#heads.get(chain) ?? { seq: 0, hash: "" };
    const broken = (message: string) => this.noteBroken(message, chain, seal);
    if (!this.isSigned(hash, seal.signature))
      broken(`Seal ${seq} of ${chain} was altered, or is not signed with this key`);
    else if (this.#closed.has(chain)) broken(`Seal ${seq} of ${chain} comes after the chain's end`);
    else if (seq > head.seq + 1) broken(`Seals ${head.seq + 1} to ${seq - 1} of ${chain} were removed`);
    else if (seq <= head.seq || seal.previous !== head.hash)
      broken(`Seal ${seq} of ${chain} does not follow the seal before it`);

    this.#seal = seal;
    this.#heads.set(chain, { seq, hash });
    if (seal.closing) this.#closed.add(chain);
    else this.#checkpoints.set(chain, { chain, seq, time, hash });
    for (const entry of readEntries(seal.entries)) {
      if (!entry.pending) this.#unfinished.delete(entry.id);
      if (!entry.pending || !this.#expected.has(entry.id)) this.#expected.set(entry.id, { ...entry, seal: seq });
    }
  }

  #takeRecord(row: Record<string, unknown>, details: Details | undefined): void {
    const chain = this.#seal?.chain ?? "calls";
    const id = String(row.id);
    const entry = this.#expected.get(id);
    if (!entry) return this.noteInserted(chain, id, String(row.time));
    this.#expected.delete(id);
    this.#checked++;
    const { columns } = SEALED_TABLES[chain];
    const isIntact =
      Object.keys(row).length === columns.length &&
      digestOf(columns.map((column) => row[column])) === entry.digest &&
      ownsDetails(row, details);
    if (!isIntact) this.#recordProblem("edited", chain, entry, "was edited");
  }

  #endSeal(): void {
    for (const entry of this.#expected.values()) {
      if (!entry.pending) this.#noteMissing(this.#seal?.chain ?? "calls", entry, "was removed");
      else if (!this.#hasExpired("calls", entry)) this.#unfinished.set(entry.id, entry);
    }
    this.#expected = new Map();
  }

  #hasExpired(chain: Chain, { time }: Entry): boolean {
    return chain === "calls" && this.#horizon !== undefined && time < this.#horizon.before;
  }

  #noteMissing(chain: Chain, entry: Expected, what: string): void {
    if (!this.#hasExpired(chain, entry)) this.#recordProblem("removed", chain, entry, what);
  }

  #recordProblem(
    kind: AuditProblem["kind"],
    chain: Chain,
    { id, time, seal }: { id: string; time: string; seal?: number },
    what: string,
  ): void {
    this.#add({
      kind,
      chain,
      record_id: id,
      time,
      seal: seal ?? null,
      message: `${NOUNS[chain]} ${id} of ${time} ${what}`,
    });
  }

  #add(problem: AuditProblem): void {
    if (++this.#problemCount <= MAX_LISTED) this.#problems.push(problem);
  }
}
