import dns from "node:dns";
import { expect, onTestFinished, test, vi } from "vitest";
import { readProxies, setProxies } from "@/lib/platform/proxies";
import { listen } from "@/lib/testing/mcp/listen";
import { JSON_TYPE } from "@/lib/testing/mcp/raw-upstream";
import { useScene } from "@/lib/testing/mcp/scene";
import { BEHIND_PROXY, startProxy } from "@/lib/testing/proxy";

const scene = useScene();

test("a server that only the proxy resolves may be its own authority, but may name no other such host", async () => {
  const lookup = vi.spyOn(dns.promises, "lookup").mockRejectedValue(new Error("ENOTFOUND"));
  onTestFinished(() => lookup.mockRestore());
  const proxy = await startProxy();
  setProxies(readProxies(proxy.env));
  const server = await listen(({ url }, response) => {
    const answer = (body) => response.writeHead(200, JSON_TYPE).end(JSON.stringify(body));
    if (url.includes("oauth-protected-resource")) return answer({ resource: origin, authorization_servers: [issuer] });
    if (!url.includes("oauth-authorization-server")) return response.writeHead(401).end();
    const endpoints = { authorization_endpoint: `${issuer}/authorize`, token_endpoint: `${issuer}/token` };
    answer({ issuer, ...endpoints, response_types_supported: ["code"], code_challenge_methods_supported: ["S256"] });
  }, BEHIND_PROXY);
  onTestFinished(server.stop);
  const origin = server.origin.replace(BEHIND_PROXY, "server.test");
  let issuer = origin.replace("http://server", "https://other");
  await scene.serve([{ name: "far", url: `${origin}/mcp` }]);
  const discover = () => scene.gatehouse.request("POST", "/servers/far/discover-auth", { client_id: "gatehouse" });

  expect((await discover()).text).toContain("other.test does not resolve here");
  expect(proxy.asked.join()).not.toContain("other.test");
  issuer = origin;
  expect((await discover()).status).toBe(200);
});
