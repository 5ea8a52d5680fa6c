import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream } from "@/lib/testing/mcp";

let gatehouse, upstream, key;
beforeAll(async () => {
  gatehouse = await startGatehouse();
  upstream = await startUpstream({ tools: { echo: (input) => input } });
  key = await gatehouse.agentKey();
});
afterAll(() => Promise.all([gatehouse.stop(), upstream.close()]));
beforeEach(() => gatehouse.apply({ servers: [], hooks: [], grants: [] }));

const guard = (name, more) => ({ name, event: "pre_tool_use", pattern: "sensitive_file_guard", ...more });
const names = async (section) => (await gatehouse.api("GET", `/${section}`)).items.map((item) => item.name);
const problems = async (document) => {
  const { status, body } = await gatehouse.request("PUT", "/config", document);
  expect(status).toBe(400);
  return Object.fromEntries(body.error.issues.map(({ path, message }) => [path, message]));
};

describe("the document", () => {
  test("a section that is present is made to match, and one that is absent is left alone", async () => {
    await gatehouse.apply({ servers: [{ name: "a", url: upstream.url }], hooks: [guard("one"), guard("two")] });
    const { changes } = await gatehouse.apply({ hooks: [guard("two", { priority: 5 }), guard("three")] });
    expect(changes.map(({ action, name, changed }) => [action, name, changed])).toEqual([
      ["update", "two", ["priority"]],
      ["create", "three", []],
      ["delete", "one", []],
    ]);
    expect(await names("servers")).toEqual(["a"]);
  });

  test("users are only added to and updated, so applying a file again does not lift a suspension", async () => {
    await gatehouse.apply({ users: [{ id: "Kim@Example.org", groups: ["eu"] }, { id: "other" }] });
    await gatehouse.api("PATCH", "/users/KIM@example.org", { status: "suspended" });
    expect(
      (await gatehouse.apply({ users: [{ id: "kim@example.org", groups: ["eu"] }], projects: [] })).changes,
    ).toEqual([]);
    expect(await gatehouse.api("GET", "/users/other")).toMatchObject({ role: "member" });
    expect(await names("projects")).toContain("default");
  });

  test("it is all or nothing, and every problem has its path", async () => {
    const found = await problems({
      hoooks: [],
      servers: [
        { name: "fine", url: upstream.url },
        { name: "bad", url: "ftp://x", timeout: 5 },
      ],
      hooks: [
        guard("a", { filter: "ctx.tool_nmae == 'x'" }),
        guard("b", { project: "nowhere" }),
        guard("b"),
        guard("c", { priority: 1001 }),
      ],
    });
    expect(found).toEqual({
      hoooks: 'Unknown key "hoooks"',
      "servers.1.url": expect.stringContaining("http"),
      "servers.1.timeout": 'Unknown key "timeout"',
      "hooks.0.filter": expect.stringContaining("tool_nmae"),
      "hooks.1.project": 'There is no project "nowhere"',
      "hooks.2.name": expect.stringContaining("twice"),
      "hooks.3.priority": expect.stringContaining("1000"),
    });
    expect(await names("servers")).toEqual([]);
  });

  test("a section left empty by mistake, or a later version, is refused", async () => {
    expect(await problems("version: 2\nhooks:\n")).toEqual({
      version: expect.stringContaining("version 1"),
      hooks: expect.any(String),
    });
  });

  test.each(["?dry_run=true", "?dry_run"])("%s gives the diff and changes nothing", async (query) => {
    const result = await gatehouse.api("PUT", `/config${query}`, { hooks: [guard("maybe")] });
    expect(result).toMatchObject({ dry_run: true, changes: [{ action: "create", name: "maybe" }] });
    expect(await names("hooks")).toEqual([]);
    expect((await gatehouse.api("GET", "/audit/changes?name=maybe")).items).toEqual([]);
  });

  test("a misspelt dry run is refused, not applied", async () => {
    expect((await gatehouse.request("PUT", "/config?dryrun=true", { hooks: [guard("maybe")] })).status).toBe(400);
  });

  test("an unreachable server is saved and marked", async () => {
    const gone = await startUpstream();
    await gone.close();
    const { warnings } = await gatehouse.apply({ servers: [{ name: "gone", url: gone.url }] });
    expect(warnings).toEqual([expect.stringContaining('Server "gone"')]);
    expect(await gatehouse.api("GET", "/servers/gone")).toMatchObject({ status: "unreachable", prefix: "gone_" });
  });
});

describe("secrets", () => {
  const TOKEN = "Bearer s3cret-t0ken-value";
  const withToken = () =>
    gatehouse.apply({ servers: [{ name: "a", url: upstream.url, headers: { Authorization: TOKEN } }] });
  const sentToken = async (to = upstream) => (
    await gatehouse.callTool(key, "a_echo"),
    to.calls.at(-1).headers.authorization
  );

  test("they are in no read, diff, log or table, and applying an export keeps them", async () => {
    const seen = [JSON.stringify(await withToken())];
    for (const format of ["json", "yaml"]) {
      const { text } = await gatehouse.request("GET", `/config?format=${format}`);
      expect((await gatehouse.api("PUT", "/config", text)).changes).toEqual([]);
      seen.push(text);
    }
    for (const path of ["/servers", "/servers/a", "/audit/changes"])
      seen.push((await gatehouse.request("GET", path)).text);
    seen.push(JSON.stringify(await gatehouse.sql("SELECT * FROM resources")));
    expect(seen.join()).not.toContain("s3cret");
    expect(await sentToken()).toBe(TOKEN);
  });

  test("a new value shows in the diff by its path alone", async () => {
    await withToken();
    await gatehouse.api("PATCH", "/servers/a", { headers: { Authorization: "Bearer another-s3cret" } });
    const [change] = (await gatehouse.api("GET", "/audit/changes?section=servers")).items;
    expect(change).toMatchObject({
      actor: "GATEHOUSE_ADMIN_KEY",
      changed: ["headers.Authorization"],
      after: { headers: { Authorization: null } },
    });
  });

  test("left out they stay, unless the name now stands for another server; an empty map removes them", async () => {
    await withToken();
    await gatehouse.apply({ servers: [{ name: "a", url: upstream.url }] });
    expect(await sentToken()).toBe(TOKEN);
    await gatehouse.apply({ servers: [{ name: "a", url: upstream.url, headers: {} }] });
    expect(await sentToken()).toBeUndefined();

    await withToken();
    const elsewhere = await startUpstream({ tools: { echo: () => "" } });
    await gatehouse.apply({ servers: [{ name: "a", url: elsewhere.url }] });
    expect(await sentToken(elsewhere)).toBeUndefined();
    await elsewhere.close();
  });

  test("an export applied where the secret was never stored says so", async () => {
    const found = await problems({ servers: [{ name: "new", url: upstream.url, headers: { Authorization: null } }] });
    expect(Object.keys(found)).toEqual(["servers.0.headers.Authorization"]);
  });

  test("a variable in an API body is never resolved", async () => {
    const variable = "${env:GATEHOUSE_ADMIN_KEY}";
    const withToken = (Authorization) => ({
      servers: [{ name: "a", description: variable, url: upstream.url, headers: { Authorization } }],
    });
    await expect(gatehouse.apply(withToken(variable))).rejects.toThrow("servers.0.headers.Authorization");
    await gatehouse.apply(withToken(`$${variable}`));
    expect(await sentToken()).toBe(variable);
    expect((await gatehouse.api("GET", "/servers/a")).description).toBe(variable);
  });
});

describe("the routes of one resource", () => {
  test("a name may hold any text, and what is read can be written back", async () => {
    const name = "a/b ?#%2F 'é'";
    const path = `/hooks/${encodeURIComponent(name)}`;
    expect((await gatehouse.request("POST", "/hooks", guard(name))).status).toBe(201);
    expect((await gatehouse.request("POST", "/hooks", guard(name))).status).toBe(409);
    const read = await gatehouse.api("GET", path);
    expect(await gatehouse.api("PUT", path, read)).toEqual(read);
    expect((await gatehouse.request("PUT", path, { ...read, name: "renamed" })).status).toBe(400);
    await gatehouse.api("DELETE", path);
    expect((await gatehouse.request("GET", path)).status).toBe(404);
  });

  test("the second of two admins editing one thing gets a conflict", async () => {
    const { revision } = await gatehouse.api("POST", "/hooks", guard("shared"));
    const edit = (priority) =>
      gatehouse.request("PATCH", "/hooks/shared", { priority }, { headers: { "if-match": `"${revision}"` } });
    const replies = await Promise.all([edit(1), edit(2)]);
    expect(replies.map((reply) => reply.status).sort()).toEqual([200, 409]);
  });

  test("deleting something in use names what uses it", async () => {
    await gatehouse.apply({ projects: [{ name: "eu" }], hooks: [guard("scoped", { project: "eu" })] });
    const { status, body } = await gatehouse.request("DELETE", "/projects/eu");
    expect([status, body.error.message]).toEqual([409, 'The project "eu" is used by hook "scoped"']);
    await gatehouse.apply({ hooks: [] });
    await gatehouse.agentKey("agent@example.org", "eu");
    expect((await gatehouse.request("DELETE", "/projects/eu")).body.error.message).toContain('key "test"');
    expect((await gatehouse.request("DELETE", "/projects/default")).status).toBe(409);
  });

  test("lists page newest first", async () => {
    for (const name of ["b", "c", "a"]) await gatehouse.api("POST", "/hooks", guard(name));
    const first = await gatehouse.api("GET", "/hooks?limit=2");
    const second = await gatehouse.api("GET", `/hooks?limit=2&cursor=${first.next_cursor}`);
    expect([...first.items, ...second.items].map((hook) => hook.name)).toEqual(["a", "c", "b"]);
    expect(second.next_cursor).toBeNull();
    expect((await gatehouse.request("GET", "/hooks?cursor=nonsense")).status).toBe(400);
  });
});

test("local commands are refused where they are off", async () => {
  const strict = await startGatehouse({ GATEHOUSE_ALLOW_STDIO: "false" });
  const { body } = await strict.request("POST", "/servers", { name: "local", command: "true" });
  await strict.stop();
  expect(body.error.issues).toEqual([{ path: "command", message: expect.stringContaining("GATEHOUSE_ALLOW_STDIO") }]);
});

test.for([
  ["servers: [{ name: a, builtin: demo, tools: { __proto__: { enabled: false } } }]", "servers.0.tools.__proto__"],
  ["hooks: []\n---\nservers: []", "several documents"],
])("no part of %j is dropped in silence", async ([document, cause]) => {
  expect(await gatehouse.request("PUT", "/config", document)).toMatchObject({
    status: 400,
    text: expect.stringContaining(cause),
  });
});
