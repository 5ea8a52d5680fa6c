import { build } from "esbuild";
import { listen } from "@/lib/testing/mcp/listen";
import { ADMIN_KEY } from "@/lib/testing/admin-client";
import { expect, signIn, test as base } from "./support/fixtures";

/** A web application with the official client in it. */
const APP = `
import { Client, SSEClientTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";

const redirectUrl = location.origin + "/callback";
const kept = {};
const save = (name) => (value) => void (kept[name] = value);
const authProvider = {
  redirectUrl,
  clientMetadata: { client_name: "Web app", redirect_uris: [redirectUrl], token_endpoint_auth_method: "none" },
  clientInformation: () => kept.client, saveClientInformation: save("client"),
  tokens: () => kept.tokens, saveTokens: save("tokens"),
  codeVerifier: () => kept.verifier, saveCodeVerifier: save("verifier"),
  discoveryState: () => kept.discovery, saveDiscoveryState: save("discovery"),
  redirectToAuthorization: save("url"),
};
const info = { name: "web", version: "1" };
const transportTo = (url, Transport = StreamableHTTPClientTransport) => new Transport(new URL(url), { authProvider });

window.app = {
  beginSignIn: (url) => new Client(info).connect(transportTo(url)).catch((error) => kept.url?.href ?? String(error)),
  finishSignIn: (url, query) => transportTo(url).finishAuth(new URLSearchParams(query)),
  async whoAmI(url, kind) {
    const client = new Client(info, kind === "stateless" ? { versionNegotiation: { mode: { pin: "2026-07-28" } } } : {});
    const transport = transportTo(url, kind === "sse" ? SSEClientTransport : undefined);
    await client.connect(transport);
    // This needs the session id, which a page can read only from an exposed header.
    if (kind === "old") await client.setLoggingLevel("error");
    const { content } = await client.callTool({ name: "gatehouse_whoami" });
    await transport.terminateSession?.();
    await client.close();
    return content[0].text;
  },
};`;

const test = base.extend<{ site: string }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async site({}, use) {
    const stdin = { contents: APP, resolveDir: import.meta.dirname };
    const { outputFiles } = await build({ stdin, bundle: true, write: false, platform: "browser" });
    const { origin, stop } = await listen(({ url }, response) =>
      url === "/app.js"
        ? response.setHeader("content-type", "text/javascript; charset=utf-8").end(outputFiles[0].text)
        : response.setHeader("content-type", "text/html").end('<!doctype html><script src="/app.js"></script>'),
    );
    await use(origin);
    await stop();
  },
  gatehouseEnv: ({ site }, use) => use({ GATEHOUSE_ALLOWED_ORIGINS: site }),
});

test("a client in a page of an allowed origin signs in and calls, and gets nothing else", async ({
  context,
  gatehouse,
  site,
}) => {
  // Not the fixture's page, whose console must stay empty: the browser logs each request that it blocks.
  const page = await context.newPage();
  const user = await signIn(page, gatehouse);
  await gatehouse.apply({ servers: [{ name: "gatehouse", builtin: "gatehouse" }] });
  const { mcpUrl } = gatehouse;
  await page.goto(site);

  const authorizeUrl = await page.evaluate((url) => window.app.beginSignIn(url), mcpUrl);
  expect(authorizeUrl).toContain("/oauth/authorize");
  const popup = await context.newPage();
  await popup.goto(authorizeUrl);
  await popup.getByRole("button", { name: "Allow" }).click();
  await popup.waitForURL(`${site}/callback?*`);
  const { search } = new URL(popup.url());
  await page.evaluate(([url, query]) => window.app.finishSignIn(url, query), [mcpUrl, search]);
  for (const kind of ["old", "stateless", "sse"])
    expect(await page.evaluate(([url, as]) => window.app.whoAmI(url, as), [mcpUrl, kind]), kind).toContain(user);

  const statusOf = (path: string, init: RequestInit) =>
    page.evaluate(
      ([url, options]) =>
        fetch(url, options).then(
          ({ status }) => status,
          () => "blocked",
        ),
      [gatehouse.url + path, init] as const,
    );
  const headers = { authorization: `Bearer ${await gatehouse.agentKey()}`, "content-type": "application/json" };
  const ping = { method: "POST", headers, body: '{"jsonrpc":"2.0","id":1,"method":"ping"}' };
  expect(await statusOf("/api/mcp", ping)).toBe(200);
  expect(await statusOf("/api/mcp", { ...ping, credentials: "include" })).toBe("blocked");
  expect(await statusOf("/api/v1/me", { credentials: "include" })).toBe("blocked");
  expect(await statusOf("/api/v1/config", { headers: { authorization: `Bearer ${ADMIN_KEY}` } })).toBe("blocked");

  await page.goto(site.replace("127.0.0.1", "localhost"));
  expect(await statusOf("/api/mcp", ping)).toBe("blocked");
});

base("an admin stops advertising metadata documents", async ({ page, gatehouse }) => {
  const isAdvertised = async () =>
    (await (await page.request.get("/.well-known/oauth-authorization-server")).json())
      .client_id_metadata_document_supported;
  await signIn(page, gatehouse);
  expect(await isAdvertised()).toBe(true);
  await page.goto("/settings/configuration");
  await page.getByRole("switch", { name: "Advertise client ID metadata documents" }).click();
  await page.getByRole("button", { name: "Save the setting for clients" }).click();
  await expect.poll(isAdvertised).toBe(false);
});
