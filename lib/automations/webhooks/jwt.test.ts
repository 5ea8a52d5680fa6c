import { createHash, randomUUID } from "node:crypto";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { addAutomation, post, SECRET, signedHeaders, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";

const BODY = '{"employee_id":"12345"}';
const published = [];
const privateKeys = {};
let gatehouse, sender, hook;

async function addKey(alg, kid = alg) {
  const { privateKey, publicKey } = await generateKeyPair(alg);
  privateKeys[kid] = privateKey;
  published.push({ ...(await exportJWK(publicKey)), kid, alg, use: "sig" });
}

function addListener(path) {
  sender.routes[path] ??= (response) => response.end(JSON.stringify({ keys: published }));
  return addAutomation(gatehouse, [], { trigger: { type: "webhook", auth: "jwt", jwks_url: sender.origin + path } });
}

beforeAll(async () => {
  [gatehouse, sender] = await Promise.all([startGatehouse(), startTarget()]);
  for (const [alg, kid] of [["RS256"], ["ES256"], ["EdDSA"], ["RS384"], ["ES256", "second"]]) await addKey(alg, kid);
  hook = await addListener("/jwks");
});
afterAll(() => Promise.all([gatehouse.stop(), sender.stop()]));
afterEach(() => vi.restoreAllMocks());

const inSeconds = (offset) => Math.floor(Date.now() / 1000) + offset;

async function send({
  to = hook,
  alg = "ES256",
  header = { kid: alg },
  key = privateKeys[header.kid],
  claims = () => ({}),
} = {}) {
  const jti = randomUUID();
  const htb_s256 = createHash("sha256").update(BODY).digest("base64url");
  const all = { sub: gatehouse.url, aud: to.url, exp: inSeconds(300), jti, htm: "POST", htb_s256, ...claims() };
  const token =
    alg === "none"
      ? new UnsecuredJWT(all).encode()
      : await new SignJWT(all).setProtectedHeader({ alg, ...header }).sign(key);
  const headers = { authorization: `Bearer ${token}`, "webhook-timestamp": `${inSeconds(0)}`, "webhook-event-id": jti };
  return post(to.url, BODY, headers);
}

const lastHint = async ({ name }) =>
  (await gatehouse.api("GET", `/webhooks/deliveries?automation=${name}`)).items[0].hint;

test.each([
  ["RS256", { alg: "RS256" }],
  ["ES256", {}],
  ["EdDSA", { alg: "EdDSA" }],
  ["a list of audiences", { claims: () => ({ aud: ["other", hook.url] }) }],
  ["a clock that is a little ahead", { claims: () => ({ exp: inSeconds(603), nbf: inSeconds(3) }) }],
])("accepts %s", async (_, options) => {
  expect(await send(options)).toMatchObject({ status: 200, body: { triggered: true } });
});

test("a token without a kid is tried against each key of its kind", async () => {
  expect((await send({ header: {}, key: privateKeys.second })).status).toBe(200);
});

test.each([
  ...["sub", "aud", "exp", "jti", "htm", "htb_s256"].map((claim) => [claim, undefined]),
  ["sub", "https://other.example"],
  ["aud", "https://other.example"],
  ["exp", inSeconds(900)],
  ["exp", `${inSeconds(300)}`],
  ["jti", randomUUID()],
  ["htm", "GET"],
  ["htb_s256", createHash("sha256").update("{}").digest("base64url")],
])("refuses %s = %s", async (claim, value) => {
  const reply = await send({ claims: () => ({ [claim]: value }) });
  expect([reply.status, reply.body.error.message]).toEqual([401, expect.stringContaining(`"${claim}"`)]);
});

test("refuses an expired token, another key, other algorithms, and an HMAC signature", async () => {
  const replies = await Promise.all([
    send({ claims: () => ({ exp: inSeconds(-10) }) }),
    send({ key: privateKeys.second }),
    send({ alg: "RS384" }),
    send({ alg: "none" }),
    send({ alg: "HS256", header: { kid: "RS256" }, key: Buffer.from(published[0].n) }),
    post(hook.url, BODY, signedHeaders(SECRET, BODY)),
  ]);
  expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(401));
});

test("keys are cached, and an unknown kid fetches them again only after the cool-down", async () => {
  let now = performance.now();
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const to = await addListener("/rotating");
  await Promise.all([send({ to }), send({ to }), send({ to })]);
  await addKey("ES256", "new");
  expect((await send({ to, header: { kid: "new" } })).status).toBe(401);
  expect(await lastHint(to)).toMatch(/kid/);
  now += 5001;
  await send({ to });
  expect(sender.sentTo("/rotating")).toHaveLength(1);
  expect((await send({ to, header: { kid: "new" } })).status).toBe(200);
  expect(sender.sentTo("/rotating")).toHaveLength(2);

  published.pop();
  now += 600_001;
  expect((await send({ to, header: { kid: "new" } })).status, "a withdrawn key").toBe(401);
});

test("a JWKS URL that fails refuses events, tells the admin, and is not asked for each of them", async () => {
  vi.spyOn(performance, "now").mockReturnValue(performance.now());
  sender.routes["/down"] = (response) => response.writeHead(500).end();
  const to = await addListener("/down");
  expect([(await send({ to })).status, (await send({ to })).status]).toEqual([401, 401]);
  expect(sender.sentTo("/down")).toHaveLength(1);
  expect(await lastHint(to)).toMatch(/answered 500/);
});

test("the JWKS URL is required, and is HTTPS unless it is on loopback", async () => {
  for (const jwks_url of [undefined, "http://keys.example/jwks"]) {
    const trigger = { type: "webhook", auth: "jwt", jwks_url };
    await expect(addAutomation(gatehouse, [], { trigger })).rejects.toThrow("trigger.jwks_url");
  }
});
