import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PACKAGE_ROOT, USER_AGENT } from "@/lib/platform/package-info";
import { createAuthority } from "@/lib/testing/extensions/certificates";
import { textOf } from "@/lib/testing/mcp/client";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE, startRawUpstream } from "@/lib/testing/mcp/raw-upstream";
import { createMigratedDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";
import { BEHIND_PROXY, PROXY_PASSWORD, startProxy } from "@/lib/testing/proxy";

const STDIO_SERVER = path.join(PACKAGE_ROOT, "lib/testing/mcp/stdio-server.mjs");

test("servers, single sign-on and traces go through the proxy, commands inherit it, and nothing shows its password", async () => {
  const proxy = await startProxy();
  const agent = ({ request, response, answer }) =>
    response.writeHead(200, JSON_TYPE).end(answer(request.headers["user-agent"]));
  const upstream = await startRawUpstream({ agent }, [], BEHIND_PROXY);
  const agents = {};
  const other = await listen((request, response) => {
    agents[request.url] = request.headers["user-agent"];
    const metadata = { issuer: other.origin, authorization_endpoint: `${other.origin}/authorize` };
    response.writeHead(200, JSON_TYPE).end(JSON.stringify(metadata));
  }, BEHIND_PROXY);
  const folder = fs.mkdtempSync(path.join(tmpdir(), "gatehouse-proxy-"));
  const NODE_EXTRA_CA_CERTS = path.join(folder, "ca.pem");
  fs.writeFileSync(NODE_EXTRA_CA_CERTS, createAuthority("Private").ca);
  onTestFinished(async () => {
    await Promise.all([upstream.close(), other.stop()]);
    fs.rmSync(folder, { recursive: true });
  });

  const gatehouse = await spawnGatehouse(
    {
      DATABASE_URL: await createMigratedDatabase(),
      http_proxy: proxy.url,
      NO_PROXY: "direct.test",
      NODE_EXTRA_CA_CERTS,
      OTEL_EXPORTER_OTLP_ENDPOINT: other.origin,
      GATEHOUSE_OIDC_ISSUER: other.origin,
      GATEHOUSE_OIDC_CLIENT_ID: "gatehouse",
      GATEHOUSE_LOG_LEVEL: "debug",
    },
    { dashboard: true },
  );
  onTestFinished(() => gatehouse.stop("SIGKILL"));
  const command = { command: process.execPath, args: [STDIO_SERVER] };
  await gatehouse.apply({
    servers: [
      { name: "far", url: upstream.url },
      { name: "local", ...command },
      { name: "own", ...command, env: { HTTP_PROXY: "" } },
    ],
  });
  const key = await gatehouse.agentKey();
  const call = async (tool) => textOf((await gatehouse.callTool(key, tool)).result);
  await expect.poll(() => call("far_agent"), { timeout: 20_000 }).toBe(USER_AGENT);
  await expect
    .poll(() => Promise.all(["local_env", "own_env"].map(call)).then(String), { timeout: 20_000 })
    .toMatch(/PATH.*PATH/);
  expect(JSON.parse(await call("local_env"))).toMatchObject({
    http_proxy: proxy.origin.replace("//", "//gate:[REDACTED]@"),
    NO_PROXY: "direct.test",
    NODE_EXTRA_CA_CERTS,
  });
  expect(JSON.parse(await call("own_env"))).not.toHaveProperty("http_proxy");

  const csrf = await fetch(`${gatehouse.url}/api/auth/csrf`);
  const cookie = csrf.headers.getSetCookie().map((each) => each.split(";")[0]);
  const signIn = await fetch(`${gatehouse.url}/api/auth/signin/sso`, {
    method: "POST",
    redirect: "manual",
    headers: { cookie: cookie.join("; "), origin: gatehouse.url },
    body: new URLSearchParams(await csrf.json()),
  });
  expect(signIn.headers.get("location")).toContain(`${other.origin}/authorize`);

  await gatehouse.stop();
  const paths = ["/.well-known/openid-configuration", "/v1/traces"];
  expect(paths.map((each) => agents[each]?.split(" ")[0])).toEqual([USER_AGENT, USER_AGENT]);
  expect(proxy.asked).toEqual(
    expect.arrayContaining([
      `POST ${upstream.url}`,
      `GET ${other.origin}${paths[0]}`,
      `POST ${other.origin}${paths[1]}`,
    ]),
  );
  expect(JSON.stringify(gatehouse.output)).not.toContain(PROXY_PASSWORD.slice(-10));
}, 60_000);
