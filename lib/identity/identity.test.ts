import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { createFirstAdminLink } from "./password-links";
import { checkPassword } from "./sign-in";

const PASSWORD = "a long enough password";
let gatehouse;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

const tokenOf = (link) => new URL(link.url).searchParams.get("token");
const redeem = (link, more) =>
  gatehouse.request(
    "POST",
    "/password-links/redeem",
    { token: tokenOf(link), password: PASSWORD, ...more },
    { key: null },
  );
const signIn = (email, password, address = "192.0.2.1") =>
  checkPassword(gatehouse.runtime, { email, password, address });

describe("links and passwords", () => {
  test("of all the first-admin links, one works once", async () => {
    const links = [await createFirstAdminLink(gatehouse.runtime), await createFirstAdminLink(gatehouse.runtime)];
    expect((await redeem(links[0], { email: "root@example.org", password: "short" })).status).toBe(400);
    const replies = await Promise.all([...links, links[0]].map((link) => redeem(link, { email: "Root@Example.org" })));
    expect(replies.map((reply) => reply.status).sort()).toEqual([200, 404, 404]);
    expect(await gatehouse.api("GET", "/users/root@example.org")).toMatchObject({
      role: "super_admin",
      has_password: true,
    });
    expect(await createFirstAdminLink(gatehouse.runtime)).toBeUndefined();
    expect(await signIn(" ROOT@example.org", PASSWORD)).toBe("root@example.org");
    expect(JSON.stringify(await gatehouse.sql("SELECT * FROM accounts"))).toMatch(/"password_hash":"scrypt\$/);
  });

  test("an invitation is for its user alone, and a newer one or time ends it", async () => {
    await gatehouse.apply({ users: [{ id: "new@example.org" }] });
    const invite = () => gatehouse.api("POST", "/users/new@example.org/password-link");
    const [replaced, expired] = [await invite(), await invite()];
    expect((await redeem(replaced)).status).toBe(404);
    await gatehouse.sql("UPDATE password_links SET expires_at = now()");
    expect((await redeem(expired)).status).toBe(404);
    expect((await redeem(await invite(), { email: "root@example.org" })).body).toEqual({ user: "new@example.org" });
    expect(await gatehouse.api("GET", "/users/new@example.org")).toMatchObject({ role: "member" });
  });

  test("guesses made at once are throttled, the right password too, but not from elsewhere", async () => {
    const guesses = await Promise.allSettled(
      Array.from({ length: 9 }, () => signIn("root@example.org", "wrong", "192.0.2.2")),
    );
    expect(guesses.filter((guess) => guess.status === "fulfilled")).toEqual(
      Array(5).fill({ status: "fulfilled", value: undefined }),
    );
    await expect(signIn("root@example.org", PASSWORD, "192.0.2.2")).rejects.toMatchObject({ code: "rate_limited" });
    expect(await signIn("root@example.org", PASSWORD, "192.0.2.3")).toBe("root@example.org");
  });

  test("a suspended or unknown user cannot sign in", async () => {
    await gatehouse.api("PATCH", "/users/new@example.org", { status: "suspended" });
    expect(await signIn("new@example.org", PASSWORD)).toBeUndefined();
    expect(await signIn("no\0body@example.org", PASSWORD)).toBeUndefined();
  });
});

describe("keys", () => {
  const works = async (key) => (await gatehouse.callTool(key, "none")).jsonrpc === "2.0";

  test("a key is shown once, stored as a hash, and stops when revoked", async () => {
    const { id, key } = await gatehouse.api("POST", "/keys", { name: "laptop", kind: "agent", user: "a@example.org" });
    const stored = [
      await gatehouse.sql("SELECT * FROM api_keys"),
      await gatehouse.api("GET", "/keys"),
      await gatehouse.api("GET", "/audit/changes"),
    ];
    expect(JSON.stringify(stored)).not.toContain(key.slice(10, -4));
    expect(await works(key)).toBe(true);
    await gatehouse.api("DELETE", `/keys/${id}`);
    expect(await works(key)).toBe(false);
  });

  test("suspension pauses a user's keys, and deletion ends them", async () => {
    const key = await gatehouse.agentKey("B@example.org");
    await gatehouse.api("PATCH", "/users/b@example.org", { status: "suspended" });
    expect(await works(key)).toBe(false);
    await gatehouse.api("PATCH", "/users/b@example.org", { status: "active" });
    expect(await works(key)).toBe(true);
    await gatehouse.api("DELETE", "/users/b@example.org");
    await gatehouse.api("POST", "/users", { id: "b@example.org" });
    expect(await works(key)).toBe(false);
  });

  test("an admin key has the role that it was given, also when its user is a member", async () => {
    await gatehouse.agentKey("e@example.org");
    const key = await gatehouse.createKey({ kind: "admin", role: "reviewer", user: "e@example.org" });
    await gatehouse.api("PATCH", "/users/e@example.org", { groups: ["audit"] });
    expect(await gatehouse.api("GET", "/me", undefined, { key })).toMatchObject({ role: "reviewer" });
  });

  test("demoting a user demotes their keys", async () => {
    await gatehouse.apply({ users: [{ id: "c@example.org", role: "super_admin" }] });
    const key = await gatehouse.createKey({ kind: "admin", role: "super_admin", user: "c@example.org" });
    await gatehouse.api("PATCH", "/users/c@example.org", { role: "reviewer" });
    expect(await gatehouse.api("GET", "/me", undefined, { key })).toMatchObject({ role: "reviewer" });
  });

  test("a member sees and revokes only their own; a reviewer sees all and revokes no one else's", async () => {
    const member = { key: await gatehouse.createKey({ kind: "admin", role: "member", user: "d@example.org" }) };
    const reviewer = { key: await gatehouse.createKey({ kind: "admin", role: "reviewer" }) };
    const own = await gatehouse.api("POST", "/keys", { name: "own", kind: "agent", user: "d@example.org" });
    const other = await gatehouse.api("POST", "/keys", { name: "other", kind: "service" });
    expect((await gatehouse.api("GET", "/keys", undefined, member)).items.map((key) => key.name)).toEqual([
      "own",
      "test",
    ]);
    const revoke = async ({ id }, caller) =>
      (await gatehouse.request("DELETE", `/keys/${id}`, undefined, caller)).status;
    expect([await revoke(other, member), await revoke(other, reviewer), await revoke(own, member)]).toEqual([
      404, 403, 200,
    ]);
  });
});
