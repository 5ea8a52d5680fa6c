// Owns the ways in: MCP, the REST tool API, the hook server and clients' sign-in. A door adapts a protocol to the
// gateway, and has no policy of its own.
import type { Sessions } from "@/lib/identity/sessions";
import type { Cleanup } from "@/lib/platform/cleanup";
import { createMcpEndpoint } from "./mcp/endpoint";
import type { EndpointParts } from "./mcp/parts";
import { startRestTools } from "./rest";
import type { RestParts } from "./rest/parts";
import { startClientAuth } from "./sign-in";

/** The hook server keeps no state, so there is nothing of it to start. */
export async function startDoors(parts: EndpointParts & RestParts & { sessions: Sessions }, cleanup: Cleanup) {
  const mcp = cleanup.add(createMcpEndpoint(parts));
  const restTools = cleanup.add(startRestTools(parts));
  const clientAuth = cleanup.add(await startClientAuth(parts));
  return { mcp, restTools, clientAuth };
}
