// mcp-proxy, HTTP to HTTP with one shared upstream client. `tuned` sets JSON answers and no event store.
import { once } from "node:events";
import net from "node:net";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Server } from "@modelcontextprotocol/server";
import { proxyServer, startHTTPServer } from "mcp-proxy";

const info = { name: "mcp-proxy", version: "1.0.0" };
const client = new Client(info);
await client.connect(new StreamableHTTPClientTransport(new URL(process.argv[2])));
const serverCapabilities = client.getServerCapabilities();

const probe = net.createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const { port } = probe.address();
await once(probe.close(), "close");

await startHTTPServer({
  host: "127.0.0.1",
  port,
  ...(process.argv[3] === "tuned" && { enableJsonResponse: true, eventStore: false }),
  async createServer() {
    const server = new Server(info, { capabilities: serverCapabilities });
    await proxyServer({ client, server, serverCapabilities });
    return server;
  },
});
process.send(`http://127.0.0.1:${port}/mcp`);
process.on("disconnect", () => process.exit());
// Its one client shares an abort signal between all requests, which Node warns of.
process.removeAllListeners("warning");
