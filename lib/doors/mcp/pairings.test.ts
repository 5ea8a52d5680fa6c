import { once } from "node:events";
import { describe, expect, it } from "vitest";
import { textOf } from "@/lib/testing/mcp";
import { form, sampling } from "@/lib/testing/mcp/conformance/content";
import { inRounds } from "@/lib/testing/mcp/conformance/input-required";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene({ replicas: 2 });
const CAN_ANSWER = { capabilities: { elicitation: {}, sampling: {} } };
const CARD = "4111 1111 1111 1111";
const HOOKS = [
  { name: "emails", event: "post_tool_use", pattern: "pii_detection", options: { types: ["email"] } },
  { name: "cards", event: "post_tool_use", pattern: "credit_card_blocking" },
];

/** Sends each request to the other replica than the one before. */
function roundRobin() {
  let turn = 0;
  return (_url, init) => fetch((turn++ % 2 ? scene.other : scene.gatehouse).mcpUrl, init);
}

const PAIRINGS = ["legacy", "modern"].flatMap((client) =>
  ["legacy", "modern", "sse"].map((server) => ({ client, server })),
);

describe.each(PAIRINGS)(
  "a $client client and a $server server, over two replicas",
  ({ client: generation, server }) => {
    /** Asks each question in turn, in the way of the server's generation. */
    const asking = (...questions) =>
      server === "modern"
        ? inRounds(
            questions.map((question, index) => ({ [`q${index}`]: question })),
            "state",
          )
        : async (_input, { mcpReq }) => {
            let answer;
            for (const question of questions) answer = await mcpReq.send(question);
            return answer;
          };

    async function connect(offer, options = {}, hooks = []) {
      const upstream = await scene.upstream({ generation: server, ...offer });
      await scene.serve([{ name: "up", url: upstream.url }], { hooks });
      await scene.other.runtime.config.refresh();
      await scene.other.runtime.upstreams.settled();
      const client = await scene.client({ generation, fetch: roundRobin(), ...options });
      expect(client.getNegotiatedProtocolVersion()).toBe(generation === "modern" ? "2026-07-28" : "2025-11-25");
      return { upstream, client };
    }

    it("carries tools, resources, templates, prompts and completion", async () => {
      const { client, upstream } = await connect({
        tools: { "é.echo": (input) => input },
        resources: { "doc://readme": () => "Read me", "doc://pages/{id}": (uri) => `Page ${uri}` },
        prompts: { greet: ({ who }) => `Hello ${who}` },
        completions: ["Ada"],
      });
      expect((await client.listTools()).tools.map(({ name }) => name)).toEqual(["up___echo"]);
      expect(textOf(await client.callTool({ name: "up___echo", arguments: { a: 1 } }))).toBe('{"a":1}');
      expect(JSON.stringify(upstream.requests)).not.toContain(scene.key);

      expect((await client.listResources()).resources).toMatchObject([{ uri: "doc://readme" }]);
      expect((await client.listResourceTemplates()).resourceTemplates).toMatchObject([
        { uriTemplate: "doc://pages/{id}" },
      ]);
      expect((await client.readResource({ uri: "doc://pages/7" })).contents).toEqual([
        { uri: "doc://pages/7", mimeType: "text/plain", text: "Page doc://pages/7" },
      ]);
      await expect(client.readResource({ uri: "doc://none" })).rejects.toMatchObject({ data: { uri: "doc://none" } });

      expect((await client.listPrompts()).prompts).toMatchObject([{ name: "up_greet" }]);
      expect((await client.getPrompt({ name: "up_greet", arguments: { who: "Ada" } })).messages).toEqual([
        { role: "user", content: { type: "text", text: "Hello Ada" } },
      ]);
      const completed = await client.complete({
        ref: { type: "ref/prompt", name: "up_greet" },
        argument: { name: "who", value: "A" },
      });
      expect(completed.completion.values).toEqual(["Ada"]);
      const ofTemplate = {
        ref: { type: "ref/resource", uri: "doc://pages/{id}" },
        argument: { name: "id", value: "A" },
      };
      expect((await client.complete(ofTemplate)).completion.values).toEqual(["Ada"]);
      const asked = upstream.requests.filter(({ body }) => body.includes("completion/complete"));
      expect(asked.map(({ body }) => JSON.parse(body).params)).toMatchObject([{ ref: { name: "greet" } }, ofTemplate]);
    });

    it("carries progress and logs at the client's level, through the post hooks", async () => {
      const work = async (_input, { mcpReq }) => {
        for (const [progress, message] of ["mail ada@example.org", `card ${CARD}`, "plain"].entries()) {
          await mcpReq.notify({
            method: "notifications/progress",
            params: { progressToken: mcpReq._meta.progressToken, progress, message },
          });
          await mcpReq.log("error", message);
        }
        await mcpReq.log("debug", "too fine");
        return "done";
      };
      const { client } = await connect({ tools: { work } }, {}, HOOKS);
      const [progress, logs] = [[], []];
      client.setNotificationHandler("notifications/message", ({ params }) => logs.push(params.data));
      // The last level twice, so that each replica has certainly heard.
      if (generation === "legacy")
        for (const level of ["error", "warning", "warning"]) await client.setLoggingLevel(level);
      const _meta = generation === "modern" ? { "io.modelcontextprotocol/logLevel": "warning" } : {};

      const result = await client.callTool({ name: "up_work", _meta }, { onprogress: (each) => progress.push(each) });

      expect(textOf(result)).toBe("done");
      const redacted = expect.stringMatching(/^mail [^@]+$/);
      expect(progress).toEqual([
        { progress: 0, message: redacted },
        { progress: 1 },
        { progress: 2, message: "plain" },
      ]);
      expect(logs).toEqual([redacted, "plain"]);
      const [record] = await scene.gatehouse.calls();
      expect(record.outcome).toBe("MUTATED");
      expect(record.hooks).toContainEqual(expect.objectContaining({ name: "cards", status: "DENIED" }));
    });

    it("gives every log to an old client that has set no level, and none to a stateless one", async () => {
      const work = async (_input, { mcpReq }) => {
        for (const level of ["debug", "error"]) await mcpReq.log(level, level);
      };
      const { client } = await connect({ tools: { work } });
      const logs = [];
      client.setNotificationHandler("notifications/message", ({ params }) => logs.push(params.data));
      expect((await client.callTool({ name: "up_work" })).isError).toBeFalsy();
      expect(logs).toEqual(generation === "legacy" ? ["debug", "error"] : []);

      const script = await fetch(scene.gatehouse.mcpUrl, {
        method: "POST",
        headers: { authorization: `Bearer ${scene.key}`, "content-type": "application/json", accept: "*/*" },
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "up_work" } }),
      });
      expect((await script.json()).result).toEqual({ content: [{ type: "text", text: "" }] });
    });

    it("carries roots, but offers them to a stateless server alone", async () => {
      const capabilities = { roots: {}, sampling: { tools: {} } };
      const { client, upstream } = await connect(
        { tools: { where: asking({ method: "roots/list" }) } },
        { capabilities },
      );
      client.setRequestHandler("roots/list", () => ({ roots: [{ uri: "file:///home/ada" }] }));
      expect(textOf(await client.callTool({ name: "up_where" }))).toContain("file:///home/ada");

      const paramsOf = (method) =>
        JSON.parse(upstream.requests.findLast(({ body }) => body.includes(`"${method}"`)).body).params;
      if (server === "modern")
        expect(paramsOf("tools/call")._meta["io.modelcontextprotocol/clientCapabilities"]).toEqual(capabilities);
      else
        expect(paramsOf("initialize").capabilities).toEqual({
          sampling: {},
          elicitation: { form: {}, url: {} },
          extensions: { "io.modelcontextprotocol/ui": { mimeTypes: ["text/html;profile=mcp-app"] } },
        });
    });

    it("carries sampling and elicitation as one governed call", async () => {
      const tools = {
        interview: asking(sampling("Write to ada@example.org"), form("Name?", { name: { type: "string" } })),
      };
      const { client } = await connect({ tools }, CAN_ANSWER, HOOKS);
      const prompts = [];
      client.setRequestHandler("sampling/createMessage", ({ params }) => {
        prompts.push(params.messages[0].content.text);
        return { role: "assistant", model: "test", content: { type: "text", text: "x".repeat(20_000) } };
      });
      client.setRequestHandler("elicitation/create", () => ({ action: "accept", content: { name: "Grace" } }));
      const since = new Date().toISOString();

      expect(textOf(await client.callTool({ name: "up_interview" }))).toContain('"name":"Grace"');
      expect(prompts).toEqual([expect.stringMatching(/^Write to [^@]+$/)]);
      expect(await scene.gatehouse.calls({ since })).toMatchObject([{ tool: "up_interview", outcome: "MUTATED" }]);
      expect(await scene.gatehouse.sql("SELECT * FROM mcp_letters")).toEqual([]);
    });

    it("withholds a question that a hook denies, or that the client cannot answer", async () => {
      const tools = { pay: asking(form(`Charge ${CARD}?`, {})), think: asking(sampling("Think")) };
      const { client } = await connect({ tools }, { capabilities: { elicitation: {} } }, HOOKS);
      client.setRequestHandler("elicitation/create", () => expect.unreachable());
      expect(textOf(await client.callTool({ name: "up_pay" }))).toContain("A hook withheld");
      expect(await client.callTool({ name: "up_think" }).then(textOf, (error) => error.message)).toMatch(
        /client|sampling/i,
      );
    });

    it("carries cancellation", async () => {
      let state = "idle";
      const wait = async (_input, { mcpReq }) => {
        state = "running";
        await once(mcpReq.signal, "abort");
        state = "cancelled";
      };
      const { client } = await connect({ tools: { wait } });
      const canceller = new AbortController();
      const call = client.callTool({ name: "up_wait" }, { signal: canceller.signal }).catch(() => "rejected");
      await expect.poll(() => state).toBe("running");
      canceller.abort();
      expect(await call).toBe("rejected");
      await expect.poll(() => state).toBe("cancelled");
      await expect
        .poll(async () => (await scene.gatehouse.calls())[0])
        .toMatchObject({ tool: "up_wait", outcome: "FAILED" });
    });

    it("carries list changes and resource updates", async () => {
      const { client, upstream } = await connect({
        tools: { one: () => "" },
        prompts: {},
        resources: { "doc://a": () => "" },
      });
      const heard = new Set();
      for (const event of [
        "tools/list_changed",
        "prompts/list_changed",
        "resources/list_changed",
        "resources/updated",
      ]) {
        client.setNotificationHandler(`notifications/${event}`, () => heard.add(event));
      }
      const filter = {
        toolsListChanged: true,
        promptsListChanged: true,
        resourcesListChanged: true,
        resourceSubscriptions: ["doc://a"],
      };
      await (generation === "modern" ? client.listen(filter) : client.subscribeResource({ uri: "doc://a" }));
      await expect.poll(() => upstream.announceUpdate("doc://a").then(() => heard.has("resources/updated"))).toBe(true);

      expect(upstream.watched()).toEqual(["doc://a"]);

      for (const [list, name] of Object.entries({ prompts: "two", resources: "doc://b", tools: "two" })) {
        heard.clear();
        upstream.offer[list][name] = () => "";
        await upstream.announce(list);
        await expect.poll(() => [...heard]).toContain(`${list}/list_changed`);
      }

      heard.clear();
      await scene.gatehouse.apply({ servers: [{ name: "up", url: upstream.url, tools: { two: { enabled: false } } }] });
      await expect.poll(() => heard.has("tools/list_changed")).toBe(true);

      await client.close();
      await expect.poll(upstream.watched).toEqual([]);
    });
  },
);
