import { execFileSync } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addAutomation, post, runWhen, SECRET, sendEvent, signedHeaders } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { deleteOldDeliveries } from "./deliveries";
import { REFUSALS_KEPT } from "./refusal-log";

let gatehouse, hook;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  hook = await addAutomation(gatehouse);
});
afterAll(() => gatehouse.stop());

const seconds = (offset = 0) => String(Math.floor(Date.now() / 1000) + offset);
const send = (body, options?, headers?) =>
  post(hook.url, body, { ...signedHeaders(SECRET, body, options), ...headers });
const deliveries = async (query) =>
  (await gatehouse.api("GET", `/webhooks/deliveries?${new URLSearchParams(query)}`)).items;
const runsOf = async ({ name }) => (await gatehouse.api("GET", `/automations/${name}/runs`)).items;

test("a generated secret is shown once, and a signature that openssl makes with it is accepted", async () => {
  const made = await addAutomation(gatehouse, [], { trigger: { type: "webhook" } });
  const { secret } = made.trigger;
  expect(secret).toMatch(/^[\w-]{43}$/);
  expect(made.url).toBe(`${gatehouse.url}/api/v1/webhooks/incoming/${made.trigger.listener_id}`);
  const rewritten = await gatehouse.request("PUT", `/automations/${made.name}`, { ...made, description: "New" });
  expect(rewritten.status).toBe(200);
  expect(rewritten.text).not.toContain(secret);
  for (const path of ["/automations", `/automations/${made.name}`, "/config", "/audit/changes"]) {
    expect(JSON.stringify(await gatehouse.api("GET", path))).not.toContain(secret);
  }
  expect(JSON.stringify(await gatehouse.sql("SELECT * FROM resources"))).not.toContain(secret);

  const [body, timestamp, eventId] = ['{"name": "Zoë"}', seconds(), randomUUID()];
  const input = `${timestamp}.${eventId}.${body}`;
  const signature = execFileSync("openssl", ["dgst", "-sha256", "-hmac", secret, "-binary"], { input });
  const headers = { "Webhook-Timestamp": timestamp, "Webhook-Event-Id": eventId };
  const reply = await post(made.url, body, { ...headers, "Webhook-Signature": signature.toString("base64url") });
  expect(reply).toMatchObject({ status: 200, body: { triggered: true } });
  const run = await runWhen(gatehouse, reply.body.run_id);
  expect(run).toMatchObject({ status: "succeeded", payload: { name: "Zoë" }, source: reply.body.delivery_id });
});

const padded = (bytes) => `"${"x".repeat(bytes - 2)}"`;

test.each([
  ["a byte-order mark", '\uFEFF{"a":1}', {}],
  ["65,536 bytes", padded(65_536), {}],
  ["JSON that is no object", "[1]", {}],
  ["escapes that Postgres refuses as characters", '{"a":"\\u0000\\ud800\\\\"}', {}],
  ["an event id in upper case", "{}", { eventId: randomUUID().toUpperCase() }],
])("accepts %s", async (_, body, options) => {
  const reply = await send(body, options);
  expect(reply.status).toBe(200);
  expect((await runWhen(gatehouse, reply.body.run_id)).payload).toEqual(JSON.parse(body.replace("\uFEFF", "")));
});

test("the timestamp may be five minutes off, either way", async () => {
  const statusAt = async (offset) => (await send("{}", { timestamp: seconds(offset) })).status;
  expect(await Promise.all([-310, -285, 295, 315].map(statusAt))).toEqual([400, 200, 200, 400]);
});

test.each([
  [400, /64 KiB/, padded(65_537), {}, {}],
  [400, /not valid JSON/, "{a:1}", {}, {}],
  [400, /not valid JSON/, "", {}, {}],
  [400, /not UTF-8/, Buffer.from([0x22, 0xff, 0x22]), {}, {}],
  [400, /128 levels/, "[".repeat(129) + "]".repeat(129), {}, {}],
  [400, /whole seconds/, "{}", { timestamp: "1e9" }, {}],
  [400, /UUID v4/, "{}", { eventId: "0190c2f4-7b1a-7000-8000-000000000000" }, {}],
  [400, /Timestamp header is missing/, "{}", {}, { "webhook-timestamp": undefined }],
  [400, /Event-Id header is missing/, "{}", {}, { "webhook-event-id": undefined }],
  [401, /Signature header is missing/, "{}", {}, { "webhook-signature": undefined }],
  [401, /does not match/, "{}", {}, { "webhook-signature": "short" }],
  [401, /does not match/, "{}", {}, { "webhook-event-id": randomUUID() }],
])("refuses with %i and %s", async (status, message, body, options, headers) => {
  const reply = await send(body, options, headers);
  expect([reply.status, reply.body.error.message]).toEqual([status, expect.stringMatching(message)]);
});

test("an unknown listener gets 404", async () => {
  expect((await sendEvent(`${hook.url}0`, {})).status).toBe(404);
});

describe("event ids", () => {
  test("twenty copies at once, over two replicas and in either case, run once", async () => {
    const replica = await startGatehouse({ DATABASE_URL: gatehouse.databaseUrl });
    const made = await addAutomation(gatehouse);
    const id = randomUUID();
    const copies = Array.from({ length: 20 }, (_, index) => {
      const url = index % 2 ? made.url : made.url.replace(gatehouse.url, replica.url);
      return post(url, "{}", signedHeaders(SECRET, "{}", { eventId: index % 3 ? id : id.toUpperCase() }));
    });
    const statuses = (await Promise.all(copies)).map(({ status }) => status);
    await replica.stop();
    expect(statuses.sort()).toEqual([200, ...Array(19).fill(409)]);
    expect(await runsOf(made)).toHaveLength(1);
    expect((await send("{}", { eventId: id })).status, "another listener").toBe(200);
  });

  test("a refusal does not use one up, and an acceptance does for 7 days", async () => {
    const eventId = randomUUID();
    expect((await send("{}", { eventId }, { "webhook-signature": "wrong" })).status).toBe(401);
    expect((await send("{", { eventId })).status).toBe(400);
    expect((await send("{}", { eventId })).status).toBe(200);
    const statusAfter = async (age) => {
      await gatehouse.sql("UPDATE webhook_deliveries SET time = now() - $1::interval WHERE event_id = $2", [
        age,
        eventId,
      ]);
      await deleteOldDeliveries(gatehouse.runtime.database);
      return (await send("{}", { eventId })).status;
    };
    expect([await statusAfter("167 hours"), await statusAfter("169 hours")]).toEqual([409, 200]);
  });
});

test("allowed ranges are judged on the peer, or through a trusted proxy", async () => {
  const within = (allowed_cidrs) =>
    addAutomation(gatehouse, [], { trigger: { type: "webhook", secret: SECRET, allowed_cidrs } });
  const from = async (url, address) =>
    (await post(url, "{}", { ...signedHeaders(SECRET, "{}"), "x-forwarded-for": address })).status;
  const office = await within(["192.0.2.0/24", "2001:db8::/32"]);
  expect(await from(office.url, "192.0.2.7")).toBe(403);
  expect(await from((await within(["127.0.0.1"])).url, "192.0.2.7")).toBe(200);

  const proxied = await startGatehouse({
    DATABASE_URL: gatehouse.databaseUrl,
    GATEHOUSE_TRUSTED_PROXIES: "127.0.0.1/32",
  });
  const url = office.url.replace(gatehouse.url, proxied.url);
  const senders = ["192.0.2.7", "2001:db8::1", "2001:db9::1", "192.0.2.7, 198.51.100.1", "unknown"];
  const statuses = await Promise.all(senders.map((address) => from(url, address)));
  await proxied.stop();
  expect(statuses).toEqual([200, 200, 403, 403, 403]);
  await expect(within(["10.0.0.0/33"])).rejects.toThrow("trigger.allowed_cidrs.0");
});

test.each([
  [{ published: false }, /not published/],
  [{ trigger: { type: "webhook", secret: SECRET, enabled: false } }, /switched off/],
])("%j keeps the delivery, starts nothing, and can be replayed later", async (more, reason) => {
  const made = await addAutomation(gatehouse, [], more);
  const { status, body } = await sendEvent(made.url, { n: 1 });
  expect([status, body.triggered, body.reason]).toEqual([200, false, expect.stringMatching(reason)]);
  expect(await runsOf(made)).toEqual([]);

  await gatehouse.api("PATCH", `/automations/${made.name}`, { published: true, trigger: { enabled: true } });
  const replayed = await gatehouse.api("POST", `/webhooks/deliveries/${body.delivery_id}/replay`);
  expect(await runWhen(gatehouse, replayed.run_id)).toMatchObject({ status: "succeeded", payload: { n: 1 } });
});

test("a refused delivery is replayed only when the admin says that it is unverified", async () => {
  const made = await addAutomation(gatehouse);
  await sendEvent(made.url, { n: 2 }, "another secret");
  const [{ id }] = await deliveries({ automation: made.name, status: "refused" });
  expect((await gatehouse.request("POST", `/webhooks/deliveries/${id}/replay`)).status).toBe(409);
  expect(await gatehouse.api("POST", `/webhooks/deliveries/${id}/replay`, { unverified: true })).toMatchObject({
    triggered: true,
  });
});

test("after a rotation both secrets work until the overlap ends, also when an export is applied", async () => {
  const made = await addAutomation(gatehouse);
  const rotate = (overlap_s) => gatehouse.api("POST", `/automations/${made.name}/rotate-secret`, { overlap_s });
  const statuses = (...secrets) =>
    Promise.all(secrets.map(async (secret) => (await sendEvent(made.url, {}, secret)).status));
  const second = await rotate(3600);
  expect((await gatehouse.apply(await gatehouse.api("GET", "/config"))).changes).toEqual([]);
  expect(await statuses(SECRET, second.secret)).toEqual([200, 200]);

  await gatehouse.api("PATCH", `/automations/${made.name}`, {
    trigger: { previous_secret_expires_at: "2020-01-01T00:00:00Z" },
  });
  expect(await statuses(SECRET, second.secret)).toEqual([401, 200]);
  expect((await deliveries({ automation: made.name, status: "refused" }))[0].hint).toMatch(/previous secret/);
  const third = await rotate(0);
  expect(await statuses(second.secret, third.secret)).toEqual([401, 200]);
});

test("the admin, and not the sender, is told the likely slip", async () => {
  const made = await addAutomation(gatehouse, [], { trigger: { type: "webhook" } });
  const { secret } = made.trigger;
  const mac = (key, input, encoding = "base64url") => createHmac("sha256", key).update(input).digest(encoding);
  const slips = [
    [/base64-decoded/, (input) => mac(Buffer.from(secret, "base64url"), input)],
    [/in hex/, (input) => mac(secret, input, "hex")],
    [/padded/, (input) => `${mac(secret, input)}=`],
    [/body alone.*hex.*prefix/, () => `sha256=${mac(secret, "{}", "hex")}`],
    [/another secret/, (input) => mac("other", input)],
  ];
  const lastHint = async () => (await deliveries({ automation: made.name, limit: 1 }))[0].hint;
  for (const [hint, sign] of slips) {
    const headers = signedHeaders(secret, "{}");
    const signature = sign(`${headers["webhook-timestamp"]}.${headers["webhook-event-id"]}.{}`);
    const reply = await post(made.url, "{}", { ...headers, "webhook-signature": signature });
    expect(reply).toEqual({
      status: 401,
      body: { error: { code: "unauthenticated", message: "The signature does not match" } },
    });
    expect(await lastHint()).toMatch(hint);
  }
  await post(made.url, "{}", signedHeaders(secret, "{}", { timestamp: String(Date.now()) }));
  expect(await lastHint()).toMatch(/milliseconds/);
});

test("refusals are kept up to a bound, and push out no accepted delivery", async () => {
  const made = await addAutomation(gatehouse);
  await sendEvent(made.url, {});
  await gatehouse.sql(
    `INSERT INTO webhook_deliveries (id, time, automation, listener_id, source, sender, status, http_status)
     SELECT gen_random_uuid(), now() - interval '1 hour', $1, $2, 'sender', '', 'refused', 401 FROM generate_series(1, 120)`,
    [made.name, made.listener_id],
  );
  await post(made.url, "a\0b", {});
  const kept = await deliveries({ automation: made.name, limit: 1000 });
  expect(kept).toHaveLength(REFUSALS_KEPT + 1);
  expect(kept.slice(0, 2)).toMatchObject([{ status: "refused", body: "a\uFFFDb" }, { status: "accepted" }]);
});
