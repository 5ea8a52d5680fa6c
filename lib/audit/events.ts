import type { z } from "zod";
import type { Page } from "@/lib/contracts";
import type { eventListQuerySchema, EventType, SecurityEvent } from "@/lib/contracts/audit/events";
import { parseJson, stringifyJson, type JsonObject } from "@/lib/contracts/json";
import { storableText, type Database, type Transaction } from "@/lib/platform/database";
import { newId } from "@/lib/platform/ids";
import { newestFirst, timePage } from "@/lib/platform/keyset";
import { appendChanges } from "@/lib/seals/changes-chain";
import { readChanged, writeChanged } from "@/lib/seals/changed-column";
import type { SealKeys } from "@/lib/seals/keys";

/** Events are rows of the change log under this section, so every verifier of a sealed export already checks them. */
export const EVENT_SECTION = "security_events";

export interface NewEvent {
  readonly type: EventType;
  readonly actor: string;
  /** Who made the actor's key. */
  readonly makers?: readonly string[];
  readonly address?: string;
  /** Kept for good, so it holds no secret and no payload. */
  readonly detail: JsonObject;
}

/** The sealed log of what people did that is neither a call nor a change to the configuration. */
export class SecurityEvents {
  constructor(
    private readonly database: Database,
    private readonly keys: SealKeys,
  ) {}

  /** Commit it with what it tells of, or before that is done. When this rejects, the action must be refused. */
  record({ type, actor, makers, address, detail }: NewEvent, transaction?: Transaction): Promise<void> {
    const row = {
      ...{ id: newId(), time: new Date().toISOString(), actor: storableText(actor) },
      ...{ section: EVENT_SECTION, name: type, action: "create", before: null, changed: writeChanged([], makers) },
      after: stringifyJson({ address: address || null, detail }),
    };
    const append = (within: Transaction) => appendChanges(within, this.keys, [row]);
    return transaction ? append(transaction) : this.database.prisma.$transaction(append);
  }

  async list(query: z.infer<typeof eventListQuerySchema>): Promise<Page<SecurityEvent>> {
    const page = newestFirst(query);
    const rows = await this.database.prisma.configChange.findMany({
      ...page,
      where: { ...page.where, section: EVENT_SECTION, name: query.type },
    });
    const events = rows.map(({ id, time, name, actor, after, changed }) => ({
      ...{ id, time: time.toISOString(), type: name, actor, makers: readChanged(changed).makers },
      ...(parseJson(after ?? "{}") as Pick<SecurityEvent, "address" | "detail">),
    }));
    return timePage(events, query.limit);
  }
}
