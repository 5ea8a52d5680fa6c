import { encode } from "next-auth/jwt";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { ROUTES } from "./routes";

const EVERY_ROLE = ["super_admin", "reviewer", "member"];
const READERS = ["super_admin", "reviewer"];

/** Who may call what, written apart from the routes. The first line that matches decides. */
const TABLE = [
  [/^GET \/api\/health$/, "anyone"],
  [/^(GET|POST) \/api\/v1\/password-links\//, "anyone"],
  [/^GET \/api\/v1\/(hook-server\/health|oauth\/(callback|client-metadata\.json))$/, "anyone"],
  [/^POST \/api\/v1\/webhooks\/incoming\//, "anyone"],
  [/^\w+ \/api\/mcp$/, ["agent"]],
  [/^\w+ \/api\/v1\/(tools|formatted_tools|auth|hook-server)(\/|$)/, ["service"]],
  [/^\w+ \/api\/v1\/(connections|oauth\/consents|signed-in-clients)(\/|$)/, EVERY_ROLE],
  [/^GET \/api\/v1\/client-consents\//, EVERY_ROLE.map((role) => `${role} session`)],
  // A key gets past the route, and is refused once its body is read.
  [/^POST \/api\/v1\/client-consents\//, EVERY_ROLE],
  [/^POST \/api\/v1\/(approvals\/\{id\}(\/reveal)?|hooks\/(try-pii|replay)|test-results)$/, READERS],
  [/^GET \/api\/v1\/(me|keys)$/, EVERY_ROLE],
  [/^DELETE \/api\/v1\/keys\/\{id\}$/, EVERY_ROLE],
  [/^POST \/api\/v1\/me\/password$/, EVERY_ROLE],
  [/^POST \/api\/v1\/(audit\/verify|hooks\/check-filter|playground\/dry-run)$/, READERS],
  [/^GET /, READERS],
  [/./, ["super_admin"]],
];

let gatehouse;
const callers = {};

beforeAll(async () => {
  gatehouse = await startGatehouse();
  const { sessions } = gatehouse.runtime;
  await gatehouse.apply({ users: EVERY_ROLE.map((role) => ({ id: role, role })) });
  for (const role of EVERY_ROLE) {
    const cookie = await encode({ token: { sid: await sessions.start(role) }, secret: sessions.secret });
    callers[`${role} session`] = { key: null, headers: { cookie: `${sessions.cookieName}=${cookie}` } };
    callers[`${role} key`] = { key: await gatehouse.createKey({ kind: "admin", role }) };
  }
  callers["agent key"] = { key: await gatehouse.agentKey("super_admin") };
  callers["service key"] = { key: await gatehouse.createKey({ kind: "service" }) };
  callers["wrong key"] = { key: "gth_admin_wrong" };
  callers.nobody = { key: null };
});
afterAll(() => gatehouse.stop());

test.each(ROUTES.map((route) => [`${route.method} ${route.path}`, route]))(
  "%s",
  async (name, { method, path, access }) => {
    const [, allowed] = TABLE.find(([pattern]) => pattern.test(name));
    expect(access === "public").toBe(allowed === "anyone");
    if (allowed === "anyone") return;

    const admitted = [];
    for (const [caller, options] of Object.entries(callers)) {
      // A body that no route accepts, so that a caller who is let in changes nothing.
      const body = method === "GET" ? undefined : "{";
      const headers = { ...options.headers, ...(options.key && { authorization: `Bearer ${options.key}` }) };
      const reply = await fetch(gatehouse.url + path.replace(/\{\w+\}/g, "none"), { method, headers, body });
      const { status } = reply;
      await reply.body?.cancel();
      expect(status, caller).toBeLessThan(500);
      if (status !== 401 && status !== 403) admitted.push(caller);
    }
    expect(admitted).toEqual(
      Object.keys(callers).filter((caller) => allowed.includes(caller) || allowed.includes(caller.split(" ")[0])),
    );
  },
);

test("a session's write from another site is refused", async () => {
  const { headers } = callers["super_admin session"];
  const create = async (extra) =>
    (await gatehouse.request("POST", "/projects", { name: "p" }, { key: null, headers: { ...headers, ...extra } }))
      .status;
  expect(await create({ origin: "https://evil.example" })).toBe(403);
  expect(await create({ origin: "http://127.0.0.1:1" })).toBe(403);
  expect(await create({ "sec-fetch-site": "same-site" })).toBe(403);
  expect(await create({ origin: gatehouse.url, "sec-fetch-site": "same-origin" })).toBe(201);
});

test("a session follows its user's role and status at once, and a suspension ends it for good", async () => {
  const status = async () => (await gatehouse.request("GET", "/hooks", undefined, callers["member session"])).status;
  await gatehouse.api("PATCH", "/users/member", { role: "reviewer" });
  expect(await status()).toBe(200);
  await gatehouse.api("PATCH", "/users/member", { status: "suspended" });
  expect(await status()).toBe(401);
  await gatehouse.api("PATCH", "/users/member", { status: "active" });
  expect(await status()).toBe(401);
});

test("a super admin cannot lock themselves out", async () => {
  const self = callers["super_admin session"];
  expect((await gatehouse.request("PATCH", "/users/super_admin", { role: "member" }, self)).status).toBe(409);
  expect((await gatehouse.request("DELETE", "/users/super_admin", undefined, self)).status).toBe(409);
});
