import type { Call } from "@/lib/engine";
import { sha256 } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";

const keyOf = ({ project, user, tool, id }: Call) => sha256(JSON.stringify([project, user.id, tool.name, id]));

/** Another gateway asks before and after its call, perhaps on two replicas. This carries the restored tokens between. */
export class Handovers {
  constructor(private readonly database: Database) {}

  async keep(call: Call, tokens: readonly string[]): Promise<void> {
    await this.database.busyPool.query(
      `INSERT INTO token_handovers AS old (call, tokens, due_at) VALUES ($1, $2, now() + interval '1 day')
       ON CONFLICT (call) DO UPDATE
       SET tokens = ARRAY(SELECT DISTINCT unnest(old.tokens || excluded.tokens)), due_at = excluded.due_at`,
      [keyOf(call), tokens],
    );
  }

  async find(call: Call): Promise<string[]> {
    const { rows } = await this.database.busyPool.query<{ tokens: string[] }>(
      "SELECT tokens FROM token_handovers WHERE call = $1",
      [keyOf(call)],
    );
    return rows[0]?.tokens ?? [];
  }
}
