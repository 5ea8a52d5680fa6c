import {
  extensionHealthSchema,
  extensionTestResultSchema,
  extensionTestSchema,
} from "@/lib/contracts/hooks/extensions";
import { sendTestRequest } from "@/lib/hooks/extensions/test-request";
import { resourceRoutes } from "@/lib/server/http/resource-routes";
import { route } from "@/lib/server/http/route";

export const extensionRoutes = [
  ...resourceRoutes("extensions", {
    extras: extensionHealthSchema,
    present: (items, { extensions }) => items.map((item) => ({ ...item, ...extensions.health(item.name) })),
  }),
  route({
    method: "POST",
    path: "/api/v1/extensions/{name}/test",
    summary: "Send an extension one request, and show it with the reply",
    access: "write",
    body: extensionTestSchema,
    response: extensionTestResultSchema,
    handle: ({
      runtime: { audit, config, upstreams },
      principal: { actor, makers },
      request: { address },
      params,
      body,
    }) =>
      sendTestRequest(config.current, [...upstreams.catalog().offered.values()], params.name, body, (detail) =>
        audit.events.record({ type: "extension_tested", actor, makers, address, detail }),
      ),
  }),
];
