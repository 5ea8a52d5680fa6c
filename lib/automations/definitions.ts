import { createHmac } from "node:crypto";
import { LRUCache } from "lru-cache";
import { oncePer } from "@/lib/config/snapshot";
import type { Step } from "@/lib/contracts/automations/steps";
import { canonicalJson, parseJson, stringifyJson } from "@/lib/contracts/json";
import type { Platform } from "@/lib/platform";

/** How often a definition in use is marked so. It is deleted only long after that. */
const MARK_MS = 3_600_000;

const contextOf = (id: string) => `automation definition ${id}`;

/** The steps that runs began with, stored once under a keyed hash of themselves. */
export class Definitions {
  readonly #parts: Platform;
  readonly #stored = new LRUCache<string, Promise<unknown>>({ max: 1000, ttl: MARK_MS });
  readonly #read = new LRUCache<string, readonly Step[]>({ max: 1000 });
  readonly #idOf: (steps: readonly Step[]) => string;

  constructor(parts: Platform) {
    this.#parts = parts;
    const key = parts.cipher.deriveKey("automation definitions");
    this.#idOf = oncePer((steps) => createHmac("sha256", key).update(canonicalJson(steps)).digest("base64url"));
  }

  /** Gives the id under which these steps are committed. */
  async store(steps: readonly Step[]): Promise<string> {
    const id = this.#idOf(steps);
    let storing = this.#stored.get(id);
    if (!storing) {
      // Not the pool behind transactions, since the caller may be holding one of its connections.
      storing = this.#parts.database.busyPool.query(
        `INSERT INTO automation_definitions (id, steps, used_at) VALUES ($1, $2, now())
         ON CONFLICT (id) DO UPDATE SET used_at = now()`,
        [id, this.#parts.cipher.encrypt(stringifyJson(steps), contextOf(id))],
      );
      this.#stored.set(id, storing);
      this.#read.set(id, steps);
      storing.catch(() => this.#stored.delete(id));
    }
    await storing;
    return id;
  }

  async read(id: string): Promise<readonly Step[]> {
    const known = this.#read.get(id);
    if (known) return known;
    const row = await this.#parts.database.prisma.automationDefinition.findUnique({ where: { id } });
    if (!row) throw new Error(`The automation definition ${id} is missing`);
    const steps = parseJson(this.#parts.cipher.decrypt(row.steps, contextOf(id))) as unknown as Step[];
    this.#read.set(id, steps);
    return steps;
  }
}
