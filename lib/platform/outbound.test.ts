import { afterAll, expect, test } from "vitest";
import { listen } from "@/lib/testing/mcp/listen";
import { sendRequest } from "./outbound";

const seen = [];
const other = await listen((request, response) => (seen.push(request.url), response.end()));
const server = await listen((request, response) => {
  const location = { "/near": "/ok", "/far": `${other.origin}/taken`, "/loop": "/loop" }[request.url];
  if (location) response.writeHead(307, { location }).end();
  else if (request.url === "/drip") response.write("a");
  else response.end(request.url === "/big" ? "x".repeat(2048) : "ok");
});
afterAll(() => Promise.all([server.stop(), other.stop()]));

const get = (url, options) =>
  sendRequest({ url: new URL(url, server.origin), via: "admin", timeoutMs: 10_000, maxBytes: 1024, ...options });

test("a redirect is followed within the origin only", async () => {
  expect(String((await get("/near")).body)).toBe("ok");
  await expect(get("/far")).rejects.toMatchObject({ kind: "forbidden" });
  await expect(get("/loop")).rejects.toMatchObject({ kind: "forbidden" });
  expect(seen).toEqual([]);
});

test("the size and the time limits cover the body", async () => {
  await expect(get("/big")).rejects.toMatchObject({ kind: "too_large", message: expect.stringContaining("1 KiB") });
  await expect(get("/drip", { timeoutMs: 100 })).rejects.toMatchObject({ kind: "timeout" });
});

test("a URL that is not an admin's cannot reach loopback, by address or by name", async () => {
  for (const url of [other.origin, other.origin.replace("127.0.0.1", "localhost")]) {
    await expect(get(url, { via: "public" })).rejects.toMatchObject({ kind: "forbidden" });
  }
  expect(seen).toEqual([]);
});
