import type { SectionName, SpecOf } from "@/lib/contracts/config/document";
import type { Issue } from "@/lib/contracts/errors";
import type { Transaction } from "@/lib/platform/database";
import type { Author } from "./author";
import type { Path } from "./paths";
import type { Snapshot } from "./snapshot";

/** One item naming another. A missing target refuses the change, whichever of the two changed. */
export interface Reference {
  readonly path: string;
  readonly section: SectionName;
  readonly name: string;
  /** Why the target, though it exists, cannot be used here. */
  problem?(snapshot: Snapshot): string | undefined;
}

/** An origin, a command or code that gets to see a secret. */
export interface Receiver {
  readonly id: string;
  /** For messages, so it holds no secret. */
  readonly label: string;
  /** Code is edited all the time, so new code counts as a move only under `bind_secrets` and in trials. */
  readonly isCode?: boolean;
  /** Whether the receiver with this id includes it, as `*.example.org` includes `api.example.org`. */
  isWithin?(id: string): boolean;
}

/** An item's change while the draft can still be added to. */
export interface Edited<Spec> extends Pick<Saved<Spec>, "author" | "before" | "after" | "warn"> {
  /** The configuration before the change. */
  readonly base: Snapshot;
  /** Whether the configuration will have this item. */
  has(section: SectionName, name: string): boolean;
  /** Deletes another item too, unless the request itself lists it. */
  drop(section: SectionName, name: string): void;
}

export interface Saved<Spec> {
  readonly transaction: Transaction;
  readonly author: Author;
  /** Undefined for a new item. */
  readonly before: Spec | undefined;
  /** Undefined for a deleted item. */
  readonly after: Spec | undefined;
  readonly bindsSecrets: boolean;
  /** Adds a warning to the change's answer. */
  warn(message: string): void;
}

/** What a feature knows about its section beyond the schema. Paths are dotted and relative to the item. */
export interface SectionRules<Spec> {
  /**
   * Write-only values, stored encrypted. `*` stands for each key of a map or each item of a list.
   * Reads leave out a single secret and show a map's values as null; writing either back keeps the stored value.
   */
  readonly secrets?: readonly string[];
  /** Whether secrets that the new form does not mention are still meant for it. Default: yes. */
  keepsSecrets?(given: Readonly<Record<string, unknown>>, previous: Spec): boolean;
  /** Who gets the secret at `path`. A stored secret that gains a receiver has moved: see `secret-moves.ts`. */
  receiversOf?(spec: Spec, path: Path, snapshot: Snapshot): readonly Receiver[];
  /** The sections that `receiversOf` reads from the snapshot. */
  readonly receiversDependOn?: readonly SectionName[];
  /** The secret fields in which `${secret:NAME}` is filled in. */
  readonly refersToSecrets?: readonly string[];
  /** What reads show and writes ignore. Exports leave it out. */
  readonly readOnly?: readonly string[];
  /** Fills in what the server decides, such as a generated secret. For an unchanged item it must change nothing. */
  prepare?(spec: Spec, previous: Spec | undefined): Spec;
  /** Run on a new, changed or deleted item, before the checks. A throw refuses the change. */
  onEdit?(edited: Edited<Spec>): void;
  /** Run on a new or changed item. */
  check?(spec: Spec, snapshot: Snapshot): readonly Issue[] | Promise<readonly Issue[]>;
  references?(spec: Spec): readonly Reference[];
  /** Runs in the change's transaction, also in a dry run, which rolls back. A throw refuses the change. */
  onSave?(saved: Saved<Spec>): Promise<void>;
}

export type AllSectionRules = { readonly [Section in SectionName]: SectionRules<SpecOf<Section>> };
