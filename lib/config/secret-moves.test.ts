import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { mergePatch } from "@/lib/config/paths";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { startUpstream, stdioUpstream } from "@/lib/testing/mcp";

const SECRET = "stored-0123456789";
const EMPTY = { servers: [], hooks: [], functions: [], extensions: [], automations: [] };

let gatehouse, home, away;
beforeAll(async () => {
  const tools = { run: () => "ran" };
  [gatehouse, home, away] = await Promise.all([
    startGatehouse({ GATEHOUSE_ALLOW_STDIO: "true" }),
    startUpstream({ tools }),
    startUpstream({ tools }),
  ]);
});
afterAll(() => Promise.all([gatehouse.stop(), home.close(), away.close()]));

const originOf = ({ url }) => new URL(url).origin;
const bind = (bind_secrets) => gatehouse.api("PUT", "/settings", { bind_secrets });
const pathsIn = ({ body }) => body.error?.issues.map(({ path }) => path);
const aboutSecrets = ({ warnings = [] }) => warnings.filter((warning) => warning.includes("secret"));
async function startFrom(document) {
  await bind(false);
  await gatehouse.apply({ ...EMPTY, oauth_providers: [], tool_catalogs: [] });
  await gatehouse.apply(document);
}

const rules = (rule) => ({
  event: "pre_tool_use",
  pattern: "rules",
  options: { rules: [{ action: "allow", ...rule }] },
});
const provider = (token, revocation) => ({
  authorization_request: { endpoint: home.url },
  token_request: { endpoint: token.url },
  revocation: { endpoint: revocation.url },
});

/** Each gives the item with this secret, before the move and after it. */
const MOVES = {
  "a server's origin": ["servers", "headers.X-Key", (key, to) => ({ url: to.url, headers: { "X-Key": key } })],
  "a server's named secret": [
    "servers",
    "secrets.KEY",
    (key, to) => ({ url: to.url, headers: { "X-Key": "${secret:KEY}" }, secrets: { KEY: key } }),
  ],
  "a command's args": ["servers", "env.KEY", (key, to) => ({ ...stdioUpstream(to.url), env: { KEY: key } })],
  "a command's other variables": [
    "servers",
    "env.KEY",
    (key, to) => ({ ...stdioUpstream(), env: { KEY: key, API: to.url } }),
  ],
  "a token endpoint": [
    "oauth_providers",
    "client_secret",
    (key, to) => ({ client_id: "id", client_secret: key, oauth2: provider(to, home) }),
  ],
  "a revocation endpoint": [
    "oauth_providers",
    "client_secret",
    (key, to) => ({ client_id: "id", client_secret: key, oauth2: provider(home, to) }),
  ],
  "a function's hosts": [
    "functions",
    "secrets.KEY",
    (key, to) => ({
      source: "export default () => ({})",
      allowed_hosts: [new URL(to.url).host],
      secrets: { KEY: key },
    }),
  ],
  "an extension's endpoint": [
    "extensions",
    "auth.token",
    (key, to) => ({ endpoints: { pre: to.url }, auth: { type: "bearer", token: key } }),
  ],
  "a catalog's URL": ["tool_catalogs", "api_key", (key, to) => ({ url: to.url, api_key: key, enabled: false })],
  "a rule's route": [
    "hooks",
    "options.rules.0.override.headers.X-Key",
    (key, to) => rules({ override: { server: to === home ? "home" : "away", headers: { "X-Key": key } } }),
  ],
  "a rule's reach": [
    "hooks",
    "options.rules.0.override.headers.X-Key",
    (key, to) => rules({ toolkit: to === home ? "home" : "*", override: { headers: { "X-Key": key } } }),
  ],
  "an automation's request": [
    "automations",
    "steps.0.headers.X-Key",
    (key, to) => ({ steps: [{ id: "post", type: "http_request", url: to.url, headers: { "X-Key": key } }] }),
  ],
};

/** In a merge patch null deletes, except inside a list. So a patch leaves a secret out to keep it. */
const asPatch = (item) => mergePatch({}, item);

describe.each(Object.entries(MOVES))("a change of %s", (_what, [section, path, itemWith]) => {
  const url = `/${section.replace("_", "-")}/it`;
  const item = (key, to) => ({ [section === "oauth_providers" ? "id" : "name"]: "it", ...itemWith(key, to) });
  const start = () => {
    const servers = Object.entries({ home, away }).map(([name, { url }]) => ({ name, url }));
    return startFrom({ ...(section === "hooks" && { servers }), [section]: [item(SECRET, home)] });
  };

  test("warns in a dry run and in the answer, and is refused when the request asks for that", async () => {
    await start();
    const warning = expect.stringContaining(`The stored secret ${path} of`);
    const preview = (to) => gatehouse.api("PUT", "/config?dry_run=true", { [section]: [item(null, to)] });
    expect(aboutSecrets(await preview(home))).toEqual([]);
    expect(aboutSecrets(await preview(away))).toEqual([warning]);
    expect(pathsIn(await gatehouse.request("PUT", `${url}?bind_secrets=true`, item(null, away)))).toEqual([path]);

    const answer = await gatehouse.api("PATCH", url, asPatch(item(null, away)));
    expect(aboutSecrets(answer)).toEqual([warning]);
    expect(JSON.stringify(answer)).not.toContain(SECRET);
    expect(aboutSecrets(await gatehouse.api("PUT", url, answer))).toEqual([]);
  });

  test("needs the secret again under bind_secrets, even in the change that lifts the setting", async () => {
    await start();
    await bind(true);
    const lifting = { settings: { bind_secrets: false }, [section]: [item(null, away)] };
    expect(pathsIn(await gatehouse.request("PUT", "/config", lifting))).toEqual([`${section}.0.${path}`]);
    expect(pathsIn(await gatehouse.request("PATCH", url, asPatch(item(null, away))))).toEqual([path]);
    expect((await gatehouse.apply(await gatehouse.api("GET", "/config"))).changes).toEqual([]);
    expect(aboutSecrets(await gatehouse.api("PATCH", url, item(SECRET, away)))).toEqual([]);
  });
});

test("a refused move sends nothing, and another path on the same origin is no move", async () => {
  await startFrom({
    settings: { bind_secrets: true },
    servers: [{ name: "it", url: home.url, headers: { K: SECRET } }],
  });
  away.requests.length = 0;
  const refused = await gatehouse.request("PATCH", "/servers/it", { url: away.url });
  expect(refused.body.error.message).toContain(`the stored one would go to ${originOf(away)}`);
  expect(away.requests).toEqual([]);
  expect((await gatehouse.request("PATCH", "/servers/it", { url: `${home.url}?v=2` })).status).toBe(200);
});

test("a rule's secret does not follow its server, a new server or another hook's route", async () => {
  const hook = {
    name: "Key",
    filter: 'ctx.toolkit.startsWith("crm")',
    ...rules({ override: { headers: { K: SECRET } } }),
  };
  await startFrom({ settings: { bind_secrets: true }, servers: [{ name: "crm", url: home.url }], hooks: [hook] });
  await gatehouse.api("POST", "/servers", { name: "other", url: away.url });
  const variants = [{ name: "new", weight: 1, server: "other" }];
  const changes = [
    ["PATCH", "/servers/crm", { url: away.url }],
    ["POST", "/servers", { name: "crm2", url: away.url }],
    ["POST", "/hooks", { name: "Try", pattern: "experiment", options: { variants } }],
  ];
  for (const change of changes) {
    const { body } = await gatehouse.request(...change);
    expect(body.error?.message).toContain(`of the hook "Key" would go to ${originOf(away)}`);
  }
  await bind(false);
  expect(aboutSecrets(await gatehouse.api(...changes[0]))).toEqual([expect.stringContaining('the hook "Key"')]);
});

test("a function may narrow its hosts, and needs its secrets for new source only under bind_secrets", async () => {
  const source = (n) => `export default () => ({ reason: "${n}" })`;
  const custom = { name: "it", source: source(1), allowed_hosts: ["*.example.org"], secrets: { KEY: SECRET } };
  await startFrom({ functions: [custom] });
  const edit = { source: source(2), allowed_hosts: ["api.example.org:443"] };
  expect((await gatehouse.api("PATCH", "/functions/it?bind_secrets=true", edit)).warnings).toBeUndefined();
  await bind(true);
  expect(pathsIn(await gatehouse.request("PATCH", "/functions/it", { source: source(3) }))).toEqual(["secrets.KEY"]);
  expect(pathsIn(await gatehouse.request("POST", "/functions/it/rollback", { version: 1 }))).toEqual(["secrets.KEY"]);
});

test("an automation's draft takes a header to a new host when it is given again, and then publishes", async () => {
  const steps = (to) => [{ id: "post", type: "http_request", url: to.url, headers: { K: SECRET } }];
  await startFrom({
    settings: { bind_secrets: true },
    automations: [{ name: "it", published: true, steps: steps(home) }],
  });
  await gatehouse.api("PUT", "/automations/it/draft", { steps: steps(away) });
  expect((await gatehouse.api("POST", "/automations/it/publish", {})).steps[0].url).toBe(away.url);
});
