import type { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import type { Snapshot } from "@/lib/config/snapshot";
import { GatehouseError, invalid } from "@/lib/contracts/errors";
import type { PasswordLink, PasswordLinkInfo, redeemLinkSchema } from "@/lib/contracts/identity";
import { randomToken, sha256 } from "@/lib/platform/crypto";
import type { Transaction } from "@/lib/platform/database";
import type { ProcessSettings } from "@/lib/platform/settings";
import { isDeleted } from "./deleted-users";
import { refuseWayBack } from "./former-admins";
import { holdersOf } from "./holders";
import { hashPassword } from "./passwords";
import { activeUser, type AdminPrincipal } from "./principal";
import type { IdentityParts } from "./sign-in";

type LinkParts = IdentityParts & { readonly settings: ProcessSettings };

const LIFETIME_MS = 3 * 86_400_000;

async function storeLink(
  transaction: Transaction,
  baseUrl: string,
  userId: string | null,
  maker?: AdminPrincipal,
): Promise<PasswordLink> {
  const token = randomToken();
  const expiresAt = new Date(Date.now() + LIFETIME_MS);
  await transaction.passwordLink.deleteMany({ where: { expiresAt: { lt: new Date() } } });
  await transaction.passwordLink.create({
    data: { tokenHash: sha256(token), userId, expiresAt, makers: maker && holdersOf(maker), keyId: maker?.keyId },
  });
  return { url: `${baseUrl}/welcome?token=${token}`, expires_at: expiresAt.toISOString() };
}

async function hasAdmin(transaction: Transaction, snapshot: Snapshot): Promise<boolean> {
  const admins = [...snapshot.users.values()].filter((user) => user.role === "super_admin").map((user) => user.id);
  return (await transaction.account.count({ where: { userId: { in: admins } } })) > 0;
}

/** Undefined once a super admin can sign in. */
export async function createFirstAdminLink({
  database,
  config,
  settings,
}: LinkParts): Promise<PasswordLink | undefined> {
  if (await hasAdmin(database.prisma, config.current)) return undefined;
  return storeLink(database.prisma, settings.baseUrl, null);
}

/** An invitation, or a reset for someone who has a password. It replaces the user's earlier links. */
export async function createPasswordLink(
  { config, settings }: LinkParts,
  admin: AdminPrincipal,
  userId: string,
): Promise<PasswordLink> {
  let link: PasswordLink | undefined;
  await config.change(admin, async (draft) => {
    refuseWayBack(draft.base, admin, "make password links");
    draft.expect("users", userId);
    if (draft.get("users", userId)?.status !== "active") throw new GatehouseError("conflict", `${userId} is suspended`);
    await draft.transaction.passwordLink.deleteMany({ where: { userId } });
    link = await storeLink(draft.transaction, settings.baseUrl, userId, admin);
    draft.notes.push({
      section: "password_links",
      name: userId,
      action: "create",
      before: null,
      after: null,
      changed: [],
    });
  });
  return link as PasswordLink;
}

export async function inspectLink(
  transaction: Transaction,
  snapshot: Snapshot,
  token: string,
): Promise<PasswordLinkInfo> {
  const link = await transaction.passwordLink.findFirst({
    where: { tokenHash: sha256(token), expiresAt: { gt: new Date() } },
  });
  if (!link || (link.userId === null && (await hasAdmin(transaction, snapshot)))) {
    throw new GatehouseError("not_found", "This link has expired or was already used");
  }
  return { user: link.userId };
}

/** The link is printed at each start, so it must not undo what an admin decided about someone. */
function makeFirstAdmin(draft: Draft, id: string): void {
  const known = draft.get("users", id);
  if (known?.status === "suspended" || isDeleted(draft.base, id)) {
    const message = `This user ${known ? "is suspended" : "was deleted"}. Use another address`;
    throw new GatehouseError("conflict", message, { issues: [{ path: "email", message }] });
  }
  draft.put("users", { ...known, id, role: "super_admin" });
}

/** Sets the password, uses up the link and ends the user's sessions. Gives the user's id. */
export async function redeemLink(
  { database, config }: IdentityParts,
  { token, email, password }: z.infer<typeof redeemLinkSchema>,
): Promise<string> {
  const { user } = await inspectLink(database.prisma, await config.refresh(), token);
  const userId = user ?? email;
  if (!userId) throw invalid([{ path: "email", message: "Required" }]);

  const passwordHash = await hashPassword(password);
  await config.change(userId, async (draft) => {
    const { transaction } = draft;
    // Again under the configuration lock, which makes the link work once.
    await inspectLink(transaction, draft.base, token);
    if (user) activeUser(draft.base, user);
    else makeFirstAdmin(draft, userId);
    await transaction.passwordLink.deleteMany({ where: { userId: user } });
    await transaction.session.deleteMany({ where: { userId } });
    await transaction.account.upsert({ where: { userId }, create: { userId, passwordHash }, update: { passwordHash } });
    draft.notes.push({
      section: "passwords",
      name: userId,
      action: "update",
      before: null,
      after: null,
      changed: ["password"],
    });
  });
  return userId;
}
