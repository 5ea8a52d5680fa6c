import { decode } from "next-auth/jwt";
import { randomToken, sha256, type Cipher } from "@/lib/platform/crypto";
import type { ProcessSettings } from "@/lib/platform/settings";
import type { AdminPrincipal } from "./principal";
import type { IdentityParts } from "./sign-in";

export const SESSION_SECONDS = 12 * 3600;

/** next-auth's cookie holds only the id of a row, so a session can be ended and a role is never stale. */
export class Sessions {
  readonly secret: string;
  readonly secure: boolean;
  /** Browsers share cookies between the ports of a host, and instances may run side by side. */
  readonly cookiePrefix: string;

  constructor(
    private readonly parts: IdentityParts,
    settings: ProcessSettings,
    cipher: Cipher,
  ) {
    this.secret = cipher.deriveKey("session cookies").toString("base64url");
    this.secure = settings.baseUrl.startsWith("https:");
    this.cookiePrefix = `${this.secure ? "__Host-" : ""}gatehouse-${sha256(settings.baseUrl).slice(0, 6)}`;
  }

  get cookieName(): string {
    return `${this.cookiePrefix}.session-token`;
  }

  async start(userId: string): Promise<string> {
    const { session, account } = this.parts.database.prisma;
    const id = randomToken();
    await session.deleteMany({ where: { expiresAt: { lt: new Date() } } });
    await account.createMany({ data: { userId }, skipDuplicates: true });
    await session.create({ data: { id, userId, expiresAt: new Date(Date.now() + SESSION_SECONDS * 1000) } });
    return id;
  }

  async end(id: string): Promise<void> {
    await this.parts.database.prisma.session.deleteMany({ where: { id } });
  }

  /** Who a `Cookie` header belongs to, by the database as it is now. */
  async viewer(cookieHeader: string | undefined): Promise<AdminPrincipal | undefined> {
    const start = `${this.cookieName}=`;
    const cookie = cookieHeader?.split(/;\s*/).find((each) => each.startsWith(start));
    const token =
      cookie && (await decode({ token: cookie.slice(start.length), secret: this.secret }).catch(() => null));
    if (!token || typeof token.sid !== "string") return undefined;

    const [session, snapshot] = await Promise.all([
      this.parts.database.prisma.session.findFirst({ where: { id: token.sid, expiresAt: { gt: new Date() } } }),
      this.parts.config.refresh(),
    ]);
    const user = session && snapshot.users.get(session.userId);
    if (user?.status !== "active") return undefined;
    return { kind: "admin", role: user.role, user: user.id, actor: user.id, sessionId: token.sid };
  }
}
