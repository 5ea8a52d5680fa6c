import { decodeJwt } from "jose";
import { expect, it } from "vitest";
import { manualFlow } from "@/lib/testing/client-auth/flow";
import { useScene } from "@/lib/testing/mcp/scene";

const scene = useScene();

it.for([
  ["it is revoked", (id) => `/signed-in-clients/${id}`],
  ["its user is deleted", () => "/users/dana"],
])("a signed-in client loses its stream when %s", async ([, pathOf]) => {
  const { gatehouse } = scene;
  await gatehouse.apply({ users: [{ id: "dana" }] });
  const { access_token } = await manualFlow(gatehouse, [gatehouse.url]).signIn("dana");
  const headers = { authorization: `Bearer ${access_token}`, accept: "text/event-stream" };
  const stream = await fetch(gatehouse.mcpUrl, { headers });
  await gatehouse.api("DELETE", pathOf(decodeJwt(access_token).grant_id));
  expect(stream.status).toBe(200);
  expect(await stream.text()).toMatch(/^event: endpoint\ndata: \S+\n\n: open\n\n$/);
});
