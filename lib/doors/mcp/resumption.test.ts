import { EventSourceParserStream } from "eventsource-parser/stream";
import { expect, it, onTestFinished, vi } from "vitest";
import { textOf } from "@/lib/testing/mcp/client";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });

/** A tool that logs, waits to be released, and logs again. */
async function serve(protocolVersion = "2025-11-25") {
  const gate = { release() {}, signal: undefined as AbortSignal | undefined };
  const released = new Promise<void>((resolve) => (gate.release = resolve));
  const upstream = await scene.upstream({
    tools: {
      async slow(_input, { mcpReq }) {
        gate.signal = mcpReq.signal;
        await mcpReq.log("info", "before");
        await released;
        await mcpReq.log("info", "after");
        return "Done";
      },
    },
  });
  await scene.serve([{ name: "work", url: upstream.url }]);
  const greeting = { jsonrpc: "2.0", id: 0, method: "initialize", params: { protocolVersion } };
  const { headers } = await scene.gatehouse.request("POST", "/api/mcp", greeting, { key: scene.key });

  async function open(url: string, more: object, message?: object) {
    const left = new AbortController();
    onTestFinished(() => left.abort());
    const response = await fetch(url, {
      ...(message && { method: "POST", body: JSON.stringify({ jsonrpc: "2.0", ...message }) }),
      signal: left.signal,
      headers: {
        authorization: `Bearer ${scene.key}`,
        accept: "application/json, text/event-stream",
        "content-type": "application/json",
        "mcp-session-id": headers.get("mcp-session-id"),
        "mcp-protocol-version": protocolVersion,
        ...more,
      },
    });
    const events = response.body?.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream());
    const reader = events?.getReader();
    const next = async () => (await reader.read()).value;
    async function rest() {
      const messages = [];
      for (let event; (event = await next());) if (event.data) messages.push(JSON.parse(event.data));
      return messages;
    }
    return { status: response.status, next, rest, drop: () => left.abort() };
  }
  const post = (message: object) => open(scene.gatehouse.mcpUrl, {}, message);
  const call = await post({ id: 7, method: "tools/call", params: { name: "work_slow" } });
  const resume = (id: string, replica = scene.other, more = {}) =>
    open(replica.mcpUrl, { "last-event-id": id, ...more });
  return { upstream, gate, call, post, resume };
}

const log = (data: string) => ({ params: { data } });
const ANSWER = { id: 7, result: { content: [{ text: "Done" }] } };

it("goes on from the last event on any replica, and runs the tool once", async () => {
  const { upstream, gate, call, resume } = await serve();
  const priming = await call.next();
  expect(priming.data).toBe("");
  const logged = await call.next();
  call.drop();
  const resumed = await resume(logged.id);
  gate.release();
  expect(await resumed.rest()).toMatchObject([log("after"), ANSWER]);

  const again = await resume(priming.id, scene.gatehouse);
  expect(await again.rest()).toMatchObject([log("before"), log("after"), ANSWER]);
  expect((await resume("end")).status).toBe(204);
  expect(upstream.calls).toHaveLength(1);
  expect((await scene.gatehouse.calls())[0]).toMatchObject({ tool: "work_slow", outcome: "ALLOWED" });
});

it("cancels a call whose client does not come back, and gives its stream to no other user", async () => {
  const { gate, call, resume } = await serve();
  const { id } = await call.next();
  call.drop();
  const authorization = `Bearer ${await scene.gatehouse.agentKey("other@example.org")}`;
  const stranger = await resume(id, scene.gatehouse, { authorization });
  expect(await stranger.rest()).toMatchObject([{ id: 7, error: { message: expect.stringContaining("may have run") } }]);
  await vi.waitFor(() => expect(gate.signal.aborted).toBe(true), 20_000);
});

it("ends a resumed stream when the client cancels its request", async () => {
  const { gate, call, post, resume } = await serve();
  const { id } = await call.next();
  call.drop();
  const resumed = await resume(id);
  await post({ method: "notifications/cancelled", params: { requestId: 7 } });
  expect(await resumed.rest()).toMatchObject([log("before")]);
  await vi.waitFor(() => expect(gate.signal.aborted).toBe(true));
});

it("sends no event without data to a client of an earlier revision", async () => {
  const { gate, call } = await serve("2025-06-18");
  expect(await call.next()).toMatchObject({ id: undefined, data: expect.stringContaining("before") });
  gate.release();
  expect(await call.rest()).toMatchObject([log("after"), ANSWER]);
});

it("carries a call of the official client across a stream that the server closes", async () => {
  let hasResumed = () => {};
  const resumed = new Promise<void>((resolve) => (hasResumed = resolve));
  const upstream = await scene.upstream({
    resumable: true,
    tools: {
      async poll(_input, { mcpReq, http }) {
        await mcpReq.log("info", "working");
        await vi.waitFor(() => expect(logs).toHaveLength(1));
        http.closeSSE();
        await resumed;
        return "Done";
      },
    },
  });
  await scene.serve([{ name: "work", url: upstream.url }]);
  const logs = [];
  const client = await scene.client({
    fetch(url, init) {
      if (!new Headers(init.headers).has("last-event-id")) return fetch(url, init);
      hasResumed();
      return fetch(scene.other.mcpUrl, init);
    },
  });
  client.setNotificationHandler("notifications/message", ({ params }) => void logs.push(params.data));
  expect(textOf(await client.callTool({ name: "work_poll" }))).toBe("Done");
  expect(logs).toEqual(["working"]);
});
