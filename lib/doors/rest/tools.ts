import type { JsonObject } from "@/lib/contracts/json";
import type { ToolListQuery, ToolQuery } from "@/lib/contracts/doors/rest";
import type { Server } from "@/lib/contracts/gateway/servers";
import type { Caller } from "@/lib/engine";
import type { View } from "@/lib/gateway/call/view";
import type { CatalogTool } from "@/lib/gateway/types";
import { isToolFor } from "@/lib/gateway/wire/apps";
import { callerOf, type ServicePrincipal } from "@/lib/identity/principal";
import { defineTool, formatTool } from "./definition";
import { toolNotFound } from "./errors";
import { metadataFilter } from "./filter";
import { findTool } from "./names";
import type { RestParts } from "./parts";

/** Without a user, the service sees what someone with no grants or groups would. */
const viewerOf = (view: View, service: ServicePrincipal, user: string | undefined) =>
  callerOf(view.snapshot, user ?? `service:${service.keyId}`, service.project);

export async function visibleTool(view: View, caller: Caller, name: string, version?: string | null) {
  const tool = findTool(view.catalog, name, version);
  const found = tool && !view.lockOut(caller) ? await view.lookUp(caller, tool.name) : undefined;
  return found?.refusal ? undefined : found?.tool;
}

/** A server that shows its tools only to a connected user has none to look up yet, but one of them may be meant. */
export async function unlistedServer(
  { gateway }: RestParts,
  caller: Caller,
  name: string,
): Promise<Server | undefined> {
  const { snapshot, catalog } = gateway.view();
  const [server, another] = [...snapshot.servers.values()].filter(
    (each) => each.auth && name.startsWith(`${each.name}.`) && !catalog.all.some((tool) => tool.toolkit === each.name),
  );
  return server && !another && (await gateway.mayUseServer(caller, server)) ? server : undefined;
}

function presenter(
  { broker }: RestParts,
  view: View,
  { project }: ServicePrincipal,
  { user_id: user, format = "arcade", include_format }: ToolQuery,
) {
  // Most tools of a server need the same.
  const authorized = new Map<string, Promise<boolean>>();
  function isAuthorized({ server, auth }: CatalogTool) {
    if (!auth || user === undefined) return undefined;
    const key = JSON.stringify([server.name, auth]);
    const known =
      authorized.get(key) ??
      broker.credentials.inspect({ user, server, auth, project }).then((found) => found.isConnected);
    authorized.set(key, known);
    return known;
  }
  return async (tool: CatalogTool): Promise<JsonObject> => {
    if (format !== "arcade") return formatTool(tool, format);
    const definition = defineTool(view.catalog, tool, await isAuthorized(tool));
    const formats = include_format?.map((each) => [each, each === "arcade" ? definition : formatTool(tool, each)]);
    return formats ? { ...definition, formatted_schema: Object.fromEntries(formats) } : definition;
  };
}

export async function listTools(parts: RestParts, service: ServicePrincipal, query: ToolListQuery) {
  const { limit, offset, toolkit, filter } = query;
  const matches = filter === undefined ? undefined : metadataFilter(filter);
  const view = parts.gateway.view();
  const tools = (await view.visibleTools(viewerOf(view, service, query.user_id))).filter(
    (tool) =>
      isToolFor("model", tool.definition) &&
      (!toolkit || tool.toolkit.toLowerCase() === toolkit.toLowerCase()) &&
      (matches?.(tool) ?? true),
  );
  const items = await Promise.all(tools.slice(offset, offset + limit).map(presenter(parts, view, service, query)));
  return { items, limit, offset, page_count: items.length, total_count: tools.length };
}

export async function getTool(parts: RestParts, service: ServicePrincipal, name: string, query: ToolQuery) {
  const view = parts.gateway.view();
  const tool = await visibleTool(view, viewerOf(view, service, query.user_id), name);
  if (!tool) throw toolNotFound();
  return presenter(parts, view, service, query)(tool);
}
