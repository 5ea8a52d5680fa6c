import type { ConfigStore } from "@/lib/config/store";
import { normalizeUserId } from "@/lib/contracts";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import { sha256 } from "@/lib/platform/crypto";
import type { Database } from "@/lib/platform/database";
import { hashPassword, verifyPassword } from "./passwords";
import type { AdminPrincipal } from "./principal";

export interface IdentityParts {
  readonly database: Database;
  readonly config: ConfigStore;
}

const WINDOW_MINUTES = 15;
/** The tightest limit needs both, so that a stranger cannot easily lock someone out. */
const MAX_FAILURES = { userAndAddress: 5, address: 50, user: 100 };

/** The user's id if the password is theirs and they are active. Throws `rate_limited` after too many failures. */
export async function checkPassword(
  { database, config }: IdentityParts,
  attempt: { email: string; password: string; address: string },
): Promise<string | undefined> {
  const id = normalizeUserId(attempt.email.trim());
  const pair = sha256(`both ${id} ${attempt.address}`);
  const limits = new Map([
    [pair, MAX_FAILURES.userAndAddress],
    [sha256(`address ${attempt.address}`), MAX_FAILURES.address],
    [sha256(`user ${id}`), MAX_FAILURES.user],
  ]);
  // Counted before the check, so that guesses made at once all count. A refused one uses up no wider limit.
  for (const [bucket, max] of limits) {
    if ((await countAttempt(database, bucket)) > max) {
      throw new GatehouseError("rate_limited", `Too many failed attempts. Try again in ${WINDOW_MINUTES} minutes`);
    }
  }

  const user = (await config.refresh()).users.get(id);
  const account = user && (await database.prisma.account.findUnique({ where: { userId: id } }));
  if (!(await verifyPassword(attempt.password, account?.passwordHash)) || user?.status !== "active") return undefined;

  const { signInAttempt } = database.prisma;
  await signInAttempt.deleteMany({ where: { bucket: pair } });
  await signInAttempt.updateMany({ where: { bucket: { in: [...limits.keys()] } }, data: { count: { decrement: 1 } } });
  return id;
}

async function countAttempt({ pool }: Database, bucket: string): Promise<number> {
  await pool.query("DELETE FROM sign_in_attempts WHERE expires_at < now()");
  const { rows } = await pool.query<{ count: number }>(
    `INSERT INTO sign_in_attempts AS attempts VALUES ($1, 1, now() + make_interval(mins => $2))
     ON CONFLICT (bucket) DO UPDATE SET count = attempts.count + 1 RETURNING count`,
    [bucket, WINDOW_MINUTES],
  );
  return rows[0]?.count ?? Infinity;
}

/** Also ends the user's other sessions. */
export async function changePassword(
  parts: IdentityParts,
  admin: AdminPrincipal,
  change: { current_password: string; password: string; address: string },
): Promise<void> {
  const attempt = { email: admin.user ?? "", password: change.current_password, address: change.address };
  const userId = await checkPassword(parts, attempt);
  if (!userId) throw invalid([{ path: "current_password", message: "That is not your current password" }]);

  const passwordHash = await hashPassword(change.password);
  await parts.config.change(admin, async ({ transaction, notes }) => {
    await transaction.account.update({ where: { userId }, data: { passwordHash } });
    await transaction.session.deleteMany({ where: { userId, id: { not: admin.sessionId } } });
    notes.push({
      section: "passwords",
      name: userId,
      action: "update",
      before: null,
      after: null,
      changed: ["password"],
    });
  });
}
