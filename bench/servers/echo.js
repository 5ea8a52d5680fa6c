// The cheapest upstream that is still MCP, so that what is measured is whatever stands in front of it.
import http from "node:http";

const inputSchema = { type: "object", properties: { text: { type: "string" } }, required: ["text"] };
const ROW = '{"id":48213,"city":"Leeds","note":"Shipped on time, no complaints","total":129.95}';
const extraTools = Array.from({ length: Number(process.argv[2] ?? 0) }, (_, index) => ({
  name: `tool_${index}`,
  description: `Sample tool number ${index}, with a description of an ordinary length for a tool.`,
  inputSchema,
}));

const TOOLS = [
  { name: "echo", inputSchema, annotations: { readOnlyHint: true } },
  { name: "save", inputSchema },
  { name: "rows", inputSchema: { type: "object" }, annotations: { readOnlyHint: true } },
  { name: "slow", inputSchema, annotations: { readOnlyHint: true } },
  ...extraTools,
];

const METHODS = {
  initialize: ({ protocolVersion }) => ({
    protocolVersion,
    capabilities: { tools: {} },
    serverInfo: { name: "echo", version: "1.0.0" },
  }),
  ping: () => ({}),
  "tools/list": () => ({ tools: TOOLS }),
  "tools/call": ({ name, arguments: input }) => {
    const text = name === "rows" ? `[${`${ROW},`.repeat(input.bytes / (ROW.length + 1))}${ROW}]` : input.text;
    return { content: [{ type: "text", text }] };
  },
};

const server = http.createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
  if (request.method !== "POST") return response.writeHead(405).end();
  let body = "";
  request.setEncoding("utf8");
  request.on("data", (chunk) => (body += chunk));
  request.on("end", () => {
    const { id, method, params } = JSON.parse(body);
    if (id === undefined) return response.writeHead(202).end();
    const outcome = METHODS[method]
      ? { result: METHODS[method](params) }
      : { error: { code: -32601, message: "Method not found" } };
    const answer = () =>
      response.setHeader("content-type", "application/json").end(JSON.stringify({ jsonrpc: "2.0", id, ...outcome }));
    return params?.name === "slow" ? setTimeout(answer, 1000) : answer();
  });
});
server.listen({ port: 0, host: "127.0.0.1", backlog: 4096 }, () =>
  process.send(`http://127.0.0.1:${server.address().port}/mcp`),
);
process.on("disconnect", () => process.exit());
