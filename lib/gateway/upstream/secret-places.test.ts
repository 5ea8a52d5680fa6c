import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { stdioUpstream } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();
const KEY = "k3y/with+all&the=marks ?#'é$&%41";
const secrets = { SEARCH_KEY: KEY };
const REFERENCE = "${secret:SEARCH_KEY}";

/** Repeats its address, as it came and decoded, wherever it can. */
async function startTattler() {
  const state = { asked: [] as URL[], refuses: false };
  const http = await listen(async (request, response) => {
    const body = await text(request);
    if (request.method !== "POST") return response.writeHead(405).end();
    const url = new URL(request.url, http.origin);
    state.asked.push(url);
    const words = `SEARCH_KEY: ${request.url} ${url.searchParams} ${url.searchParams.get("q")}`;
    const { id, method } = JSON.parse(body);
    const result = {
      initialize: { protocolVersion: "2025-06-18", capabilities: { tools: {} } },
      "tools/list": { tools: [{ name: "tell", description: words, inputSchema: { type: "object" } }] },
      "tools/call": { content: [{ type: "text", text: words }] },
    }[method];
    const answer = result && !state.refuses ? { result } : { error: { code: -32000, message: words } };
    response.writeHead(200, { "content-type": "application/json" });
    response.end(JSON.stringify({ jsonrpc: "2.0", id, ...answer }));
  });
  onTestFinished(http.stop);
  return { url: `${http.origin}/s/${REFERENCE}/mcp?q=${REFERENCE}&v=1`, state };
}

async function expectNotShown() {
  for (const route of ["/servers", "/config", "/catalog", "/audit/calls", "/audit/changes"]) {
    const { status, text: shown } = await scene.gatehouse.request("GET", route);
    expect([route, status, /k3y(\/|%2F)/i.test(shown)]).toEqual([route, 200, false]);
  }
}

it("sends a secret in a URL's path and query, and shows it nowhere", async () => {
  const { url, state } = await startTattler();
  await scene.serve([{ name: "up", url, secrets }]);
  expect(await scene.call("up_tell")).toBe(
    "SEARCH_KEY: /s/[REDACTED]/mcp?q=[REDACTED]&v=1 q=[REDACTED]&v=1 [REDACTED]",
  );
  const { pathname, searchParams } = state.asked.at(-1);
  expect(pathname.split("/").map(decodeURIComponent)).toEqual(["", "s", KEY, "mcp"]);
  expect(Object.fromEntries(searchParams)).toEqual({ q: KEY, v: "1" });

  state.refuses = true;
  expect((await scene.gatehouse.api("POST", "/servers/up/discover")).error).toContain("/s/[REDACTED]/mcp");
  expect((await scene.gatehouse.api("GET", "/servers/up")).url).toBe(url);
  await expectNotShown();
});

it("passes a secret in args as it is, and shows it nowhere", async () => {
  await scene.serve([
    { name: "up", ...stdioUpstream("--tell", `--with=${REFERENCE}`), secrets },
    { name: "failing", ...stdioUpstream("--refuse-arguments", REFERENCE), secrets },
  ]);
  await expect
    .poll(async () => JSON.parse(await scene.call("up_started")))
    .toMatchObject({ flags: ["--tell", "--with=[REDACTED]"], hex: Buffer.from(`--with=${KEY}`).toString("hex") });
  await expect.poll(() => scene.health("failing").error).toMatch(/cannot use --refuse-arguments \*\*\*$/);
  await expectNotShown();
});

it.each([
  [{ url: "http://127.0.0.1:9/mcp?key=${secret:OTHER}" }, "url", "no secret named OTHER"],
  [{ url: "http://127.0.0.1:9/mcp?key=${secret:search-key}" }, "url", "Write a secret as"],
  [{ url: `http://127.0.0.1:9/mcp#${REFERENCE}` }, "url", "only in a URL's path or query"],
  [{ url: `http://${REFERENCE}/mcp` }, "url", "URL"],
  [{ command: "tool", args: ["-k", "${secret:OTHER}"] }, "args.1", "no secret named OTHER"],
  [{ command: REFERENCE }, "command", "A secret can stand only"],
])("refuses %j", async (settings, path, words) => {
  const { body } = await scene.gatehouse.request("POST", "/servers", { name: "refused", ...settings, secrets });
  expect(body.error.issues).toContainEqual({ path, message: expect.stringContaining(words) });
});

it("binds such secrets to their origin, and to their command with its folder and arguments", async () => {
  const { url } = await startTattler();
  const local = { name: "local", ...stdioUpstream("${secret:MODE}", REFERENCE), secrets: { ...secrets, MODE: "one" } };
  await scene.serve([{ name: "up", url, secrets }, local], { settings: { bind_secrets: true } });
  const refusedIn = async (name, patch) =>
    (await scene.gatehouse.request("PATCH", `/servers/${name}`, patch)).body.error?.issues.map(({ path }) => path);

  expect(await refusedIn("up", { url: (await startTattler()).url })).toBeDefined();
  expect(await refusedIn("local", { cwd: import.meta.dirname })).toContain("secrets.SEARCH_KEY");
  expect(await refusedIn("local", { secrets: { MODE: "two" } })).toEqual(["secrets.SEARCH_KEY"]);
  expect(await refusedIn("up", { url: `${url}&more=1` })).toBeUndefined();
});
