import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addAutomation, runToEnd, runWhen, sendEvent, startRun, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { deleteOldRuns } from "./upkeep";

let gatehouse, target;
beforeAll(async () => void ([gatehouse, target] = await Promise.all([startGatehouse(), startTarget()])));
afterAll(() => Promise.all([gatehouse.stop(), target.stop()]));

const request = (path, more?) => ({ id: "send", type: "http_request", url: target.origin + path, ...more });
const longWait = { id: "pause", type: "wait", seconds: 3600 };

/** Holds requests to `path` until the returned function is called. */
function hold(path) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  target.routes[path] = (response) => released.then(() => response.end("late"));
  return release;
}

test.each([
  ["steps.0.if", /Syntax error|ends too early/, { ...longWait, if: "ctx.trigger.a ==" }],
  ["steps.0.if", /boolean/, { ...longWait, if: "'yes'" }],
  ["steps.0.seconds", /Unknown field "triger"/, { ...longWait, seconds: "{{ ctx.triger.s }}" }],
  ["steps.0.seconds", /has not run yet/, { ...longWait, seconds: "{{ ctx.steps.pause }}" }],
  ["steps.0.seconds", /whole seconds/, { ...longWait, seconds: "soon" }],
  [
    "steps.0.body.a.0",
    /never closed/,
    { id: "a", type: "http_request", url: "https://a.example", body: { a: ["{{ 1 }"] } },
  ],
  ["steps.0.url", /host/, { id: "a", type: "http_request", url: "https://{{ ctx.trigger.host }}/" }],
  [
    "steps.0.headers.Host",
    /itself/,
    { id: "a", type: "http_request", url: "https://a.example", headers: { Host: "b" } },
  ],
  ["steps.0.role", /super_admin/, { id: "a", type: "upsert_user", user: "a", role: "{{ ctx.trigger.role }}" }],
  ["steps.0.server", /no server/, { id: "a", type: "grant_access", user: "a", server: "gone" }],
  ["steps.0.function", /no function/, { id: "a", type: "run_function", function: "gone" }],
])("saving refuses %s: %s", async (path, message, step) => {
  const { status, body } = await gatehouse.request("POST", "/automations", { name: "bad", steps: [step] });
  expect([status, body.error.issues]).toEqual([400, [{ path, message: expect.stringMatching(message) }]]);
});

describe("versions", () => {
  test("the published steps run while a draft is edited, and a run keeps the version it began with", async () => {
    const release = hold("/gate");
    const gate = { ...request("/gate"), id: "gate" };
    const { name, url } = await addAutomation(gatehouse, [
      gate,
      request("/one", { headers: { "X-Key": "stored-key" } }),
    ]);
    const path = `/automations/${name}`;
    const drafted = await gatehouse.api("PUT", `${path}/draft`, {
      steps: [request("/two", { headers: { "X-Key": null } })],
    });
    expect(drafted).toMatchObject({ version: 1, draft: { steps: [{ headers: { "X-Key": null } }] } });
    expect((await gatehouse.apply(await gatehouse.api("GET", "/config"))).changes).toEqual([]);

    const first = (await sendEvent(url, {})).body.run_id;
    const trial = await gatehouse.api("POST", `${path}/runs`, { draft: true });
    const published = await gatehouse.api("POST", `${path}/publish`);
    expect([published.version, published.draft]).toEqual([2, undefined]);
    const second = (await sendEvent(url, {})).body.run_id;
    release();
    const runs = await Promise.all([first, trial.id, second].map((id) => runWhen(gatehouse, id)));
    expect(runs.map(({ version, steps }) => [version, new URL(steps.at(-1).input.url).pathname])).toEqual([
      [1, "/one"],
      [null, "/two"],
      [2, "/two"],
    ]);
    expect([...target.sentTo("/one"), ...target.sentTo("/two")].map(({ headers }) => headers["x-key"])).toEqual(
      Array(3).fill("stored-key"),
    );
  });

  test("a read written back changes nothing, and a stale revision is a conflict", async () => {
    const { name, url } = await addAutomation(gatehouse, [request("/same", { headers: { "X-Key": "stored-key" } })]);
    const path = `/automations/${name}`;
    const read = await gatehouse.api("GET", path);
    expect(await gatehouse.api("PUT", path, read)).toEqual(read);
    expect((await sendEvent(url, {})).status).toBe(200);

    const moved = { steps: [{ ...read.steps[0], url: "https://elsewhere.example/" }] };
    await expect(gatehouse.api("PUT", `${path}/draft`, moved)).rejects.toThrow("Give the value again");
    const options = { headers: { "if-match": String(read.revision) } };
    await gatehouse.api("PUT", `${path}/draft`, { steps: [] }, options);
    expect((await gatehouse.request("POST", `${path}/publish`, {}, options)).status).toBe(409);
    expect((await gatehouse.api("DELETE", `${path}/draft`)).draft).toBeUndefined();
  });
});

describe("runs", () => {
  test("a retry goes on from the failed step", async () => {
    target.routes["/fixable"] = (response) => response.writeHead(404).end();
    const failed = await runToEnd(gatehouse, [{ ...request("/before"), id: "before" }, request("/fixable")]);
    delete target.routes["/fixable"];
    await gatehouse.api("POST", `/runs/${failed.id}/retry`);
    expect(await runWhen(gatehouse, failed.id)).toMatchObject({ status: "succeeded", error: null });
    expect([target.sentTo("/before").length, target.sentTo("/fixable").length]).toEqual([1, 2]);
    for (const verb of ["retry", "cancel"])
      expect((await gatehouse.request("POST", `/runs/${failed.id}/${verb}`)).status).toBe(409);
  });

  test("cancelling keeps the result of the step under way, and begins no other", async () => {
    const release = hold("/slow");
    const id = await startRun(gatehouse, [{ ...request("/slow"), id: "slow" }, request("/cancelled")]);
    await expect.poll(() => target.sentTo("/slow")).toHaveLength(1);
    await gatehouse.api("POST", `/runs/${id}/cancel`);
    release();
    await expect
      .poll(() => gatehouse.sql("SELECT claim, due_at FROM automation_runs WHERE id = $1", [id]))
      .toEqual([{ claim: null, due_at: null }]);
    expect(await runWhen(gatehouse, id)).toMatchObject({
      status: "cancelled",
      steps: [{ output: { body: "late" } }, { status: "not_run" }],
    });
    expect(target.sentTo("/cancelled")).toEqual([]);
  });

  test("deleting an automation cancels its runs", async () => {
    const { id, automation } = await runWhen(gatehouse, await startRun(gatehouse, [longWait]), ["waiting"]);
    await gatehouse.api("DELETE", `/automations/${automation}`);
    expect(await runWhen(gatehouse, id)).toMatchObject({ status: "cancelled", steps: [{ status: "cancelled" }] });
  });

  test("an automation that is stuck on a slow server holds up no other", async () => {
    const release = hold("/jam");
    const { url } = await addAutomation(gatehouse, [request("/jam")]);
    await Promise.all(Array.from({ length: 40 }, () => sendEvent(url, {})));
    await expect.poll(() => target.sentTo("/jam")).toHaveLength(32);
    expect((await runToEnd(gatehouse, [request("/free")])).status).toBe("succeeded");
    expect(target.sentTo("/jam")).toHaveLength(32);
    release();
    await expect.poll(() => target.sentTo("/jam")).toHaveLength(40);
  });

  test("finished runs are deleted by age and by number, unfinished ones never", async () => {
    const { name } = await addAutomation(gatehouse, [{ ...longWait, if: "ctx.trigger" }]);
    const ids = [];
    for (const payload of [true, false, false, false, false]) {
      const { id } = await gatehouse.api("POST", `/automations/${name}/runs`, { payload });
      ids.push((await runWhen(gatehouse, id, ["waiting", "succeeded"])).id);
    }
    const left = async () =>
      (await gatehouse.api("GET", `/automations/${name}/runs`)).items.map(({ id }) => ids.indexOf(id));
    await gatehouse.sql(
      "UPDATE automation_runs SET time = time - interval '31 days', finished_at = finished_at - interval '31 days' WHERE id = ANY($1)",
      [ids.slice(0, 2)],
    );
    await deleteOldRuns(gatehouse.runtime);
    expect(await left()).toEqual([4, 3, 2, 0]);
    await deleteOldRuns(gatehouse.runtime, undefined, 2);
    expect(await left()).toEqual([4, 3, 0]);
  });

  test("a reviewer reads runs and starts none", async () => {
    const { name } = await addAutomation(gatehouse);
    const key = await gatehouse.createKey({ kind: "admin", role: "reviewer" });
    const status = async (method, path) =>
      (await gatehouse.request(method, `/automations/${name}/${path}`, undefined, { key })).status;
    expect(await status("GET", "runs")).toBe(200);
    for (const path of ["runs", "publish", "test-event", "rotate-secret"]) expect(await status("POST", path)).toBe(403);
  });
});
