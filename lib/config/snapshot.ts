import type { ResourceView } from "@/lib/contracts";
import type { SectionName, SpecOf } from "@/lib/contracts/config/document";
import type { KeyView } from "@/lib/contracts/identity";
import type { DeletedUser } from "@/lib/contracts/identity/people";
import type { Settings } from "@/lib/contracts/config/settings";

/** Each section by name, with its secrets in the clear. A map or an item that did not change is the same object. */
export type Sections = { readonly [Section in SectionName]: ReadonlyMap<string, ResourceView<SpecOf<Section>>> };

/** The whole configuration at one version. Immutable. */
export interface Snapshot extends Sections {
  readonly version: number;
  readonly settings: Settings;
  /** Keys that are not revoked, by hash. */
  readonly keys: ReadonlyMap<string, KeyView>;
  /** The ids of signed-in clients that are revoked while their tokens may not have expired yet. */
  readonly revokedSignIns: ReadonlySet<string>;
  /** The latest deletion of each user id, also of those that have been added again. */
  readonly deletions: ReadonlyMap<string, DeletedUser>;
}

export interface SnapshotSource {
  readonly current: Snapshot;
  /** Calls `listener` after each change, on every replica. Returns the way to stop. */
  subscribe(listener: (snapshot: Snapshot, previous: Snapshot) => void): () => void;
}

/** Makes `compute` run once for each immutable object that it is given, such as a section or one of its items. */
export function oncePer<Source extends object, Value>(compute: (source: Source) => Value): (source: Source) => Value {
  const computed = new WeakMap<Source, Value>();
  return (source) => {
    if (!computed.has(source)) computed.set(source, compute(source));
    return computed.get(source) as Value;
  };
}
