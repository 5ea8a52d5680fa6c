import dns from "node:dns";
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { createAuthority } from "@/lib/testing/extensions/certificates";
import { listen } from "@/lib/testing/mcp/listen";
import { BEHIND_PROXY, PROXY_PASSWORD, startProxy } from "@/lib/testing/proxy";
import { mayBePrivate } from "./connector";
import { proxyingAgent } from "./node-agent";
import { createDispatcher, sendRequest } from "./outbound";
import { USER_AGENT } from "./package-info";
import { proxyFor, readProxies, setProxies } from "./proxies";

const { ca, issue } = createAuthority("Private");
const use = (environment) => setProxies(readProxies(environment));
const get = (url, options = {}) => sendRequest({ url, via: "admin", timeoutMs: 10_000, maxBytes: 1024, ...options });

/** What our own resolver knows. */
const NAMES = { "private.test": BEHIND_PROXY };
let lookup;
beforeEach(() => {
  lookup = vi.spyOn(dns.promises, "lookup").mockImplementation(async (name) => {
    if (!NAMES[name]) throw new Error("ENOTFOUND");
    return [{ address: NAMES[name], family: 4 }];
  });
});
afterEach(() => (use({}), lookup.mockRestore()));

async function startServers() {
  const seen = [];
  const handle = (request, response) => {
    seen.push(request.headers);
    if (request.url === "/away") response.writeHead(307, { location: plain.origin });
    response.end("ok");
  };
  const plain = await listen(handle, BEHIND_PROXY);
  const secure = https.createServer(issue("server"), handle).listen(0, BEHIND_PROXY);
  await once(secure, "listening");
  onTestFinished(() => (secure.close().closeAllConnections(), plain.stop()));
  const [port, securePort] = [plain.server.address().port, secure.address().port];
  return { seen, port, securePort, named: `http://server.test:${port}`, secure: `https://server.test:${securePort}` };
}

test.each([
  ["", ["localhost", "127.0.0.1", "[::1]"], ["127.0.0.2", "10.0.0.1", "a.localhost"]],
  ["*", ["a.test", "10.0.0.1"], []],
  ["A.test, .b.test *.c.test", ["a.test", "x.a.test", "a.test.", "b.test", "x.c.test"], ["xa.test", "a.test.x"]],
  ["a.test:443,b.test:8443", ["a.test", "b.test:8443"], ["a.test:8443", "b.test"]],
  ["10.0.0.0/8,fd00::1,[fd00::2]:8443", ["10.1.2.3", "[fd00::1]", "[fd00::2]:8443"], ["11.0.0.1", "[fd00::2]"]],
])("NO_PROXY=%s", (NO_PROXY, direct, proxied) => {
  use({ HTTPS_PROXY: "proxy.test:3128", NO_PROXY });
  expect([...direct, ...proxied].filter((host) => proxyFor(new URL(`https://${host}`)))).toEqual(proxied);
});

test("each scheme has its own variable, the lower case wins, and a bad value is refused unquoted", () => {
  use({ HTTP_PROXY: "http://upper.test", http_proxy: "http://lower.test", https_proxy: "" });
  expect(proxyFor(new URL("http://a.test")).url.host).toBe("lower.test");
  expect(proxyFor(new URL("https://a.test"))).toBeUndefined();
  for (const value of ["socks5://u:hunter2@proxy.test", "http://u:12/hunter2@proxy.test", "http://u:hunter2@"]) {
    expect(() => readProxies({ HTTPS_PROXY: value })).toThrow(/^HTTPS_PROXY: must be(?!.*hunter2)/);
  }
});

test("an admin's URL goes by a name that only the proxy knows, with a User-Agent and without the login", async () => {
  const [proxy, servers] = [await startProxy(), await startServers()];
  use(proxy.env);
  await get(`${servers.named}/a?b`);
  await get(servers.secure, { via: createDispatcher("admin", { ca }), headers: { "User-Agent": "own" } });
  expect(proxy.asked).toEqual([`GET ${servers.named}/a?b`, `CONNECT server.test:${servers.securePort}`]);
  expect(servers.seen.map((headers) => headers["user-agent"])).toEqual([USER_AGENT, "own"]);
  expect(servers.seen.filter((headers) => headers["proxy-authorization"])).toEqual([]);
  await expect(get(servers.secure)).rejects.toThrow(/certificate/);
  await expect(get(`${servers.named}/away`)).rejects.toMatchObject({ kind: "forbidden" });
  expect(await mayBePrivate(new URL(servers.named))).toBe(true);
});

test("a library's own requests go the same way", async () => {
  const [proxy, servers] = [await startProxy(), await startServers()];
  use(proxy.env);
  const agent = proxyingAgent({ ca });
  onTestFinished(() => agent.destroy());
  for (const request of [http.get(`${servers.named}/a`, { agent }), https.get(servers.secure, { agent })].map((sent) =>
    once(sent, "response"),
  )) {
    expect(await text((await request)[0])).toBe("ok");
  }
  expect(proxy.asked.sort()).toEqual([`CONNECT server.test:${servers.securePort}`, `GET ${servers.named}/a`]);
  // The port that a URL leaves out is its own scheme's.
  const asked = vi.spyOn(agent, "createConnection").mockImplementation((_options, done) => done(new Error("no")));
  const request = https.get("https://server.test/", { agent });
  await once(request, "error");
  expect([asked.mock.calls[0][0].port, request.getHeader("host")]).toEqual([443, "server.test"]);
});

test("a proxy's refusal names the proxy and not its password", async () => {
  const [proxy, servers] = [await startProxy(), await startServers()];
  use({ HTTPS_PROXY: proxy.url.replace("gate:", "other:") });
  const { message } = await get(servers.secure).catch((error) => error);
  expect(message).toMatch(/^The proxy 127\.0\.0\.1:\d+ did not connect to server\.test:\d+: .*407/);
  expect(message).not.toContain(PROXY_PASSWORD.slice(-10));
});

test("a URL that must be public is not handed to the proxy when it is private, or cannot be judged", async () => {
  const [proxy, servers] = [await startProxy(), await startServers()];
  use(proxy.env);
  for (const host of [BEHIND_PROXY, `[::ffff:${BEHIND_PROXY}]`, "private.test", "server.test"]) {
    for (const url of [`http://${host}:${servers.port}`, `https://${host}:${servers.securePort}`]) {
      await expect(get(url, { via: "public" })).rejects.toMatchObject({ kind: "forbidden" });
    }
  }
  expect(proxy.asked).toEqual([]);

  use({ ...proxy.env, GATEHOUSE_PROXY_GUARDS_ADDRESSES: "true" });
  await expect(get(`http://private.test:${servers.port}`, { via: "public" })).rejects.toThrow("not a public address");
  expect((await get(servers.secure, { via: createDispatcher("public", { ca }) })).status).toBe(200);
});

test("for a public name, the proxy is asked for the address that was judged, and the name is verified", async () => {
  const [proxy, servers] = [await startProxy(), await startServers()];
  use(proxy.env);
  // Never dialled: this proxy takes every destination to our own server.
  lookup.mockResolvedValue([{ address: "11.0.0.1", family: 4 }]);
  const via = createDispatcher("public", { ca });
  expect([(await get(servers.secure, { via })).status, (await get(servers.named, { via })).status]).toEqual([200, 200]);
  await expect(get(servers.secure.replace("server.", "other."), { via })).rejects.toThrow(/altnames/);
  expect([...new Set(proxy.asked)]).toEqual(
    [servers.securePort, servers.port].map((port) => `CONNECT 11.0.0.1:${port}`),
  );
});
