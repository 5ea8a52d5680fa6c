import { openApiDocument } from "@/lib/server/http/openapi";
import { route, type Route } from "@/lib/server/http/route";
import { approvalRoutes } from "./approvals";
import { auditRoutes } from "./audit";
import { automationRoutes } from "./automations";
import { clientAuthRoutes } from "./client-auth";
import { configRoutes } from "./config";
import { demoRoutes } from "./demo";
import { extensionRoutes } from "./extensions";
import { functionRoutes } from "./functions";
import { hookServerRoutes } from "./hook-server";
import { hookRoutes } from "./hooks";
import { importRoutes } from "./imports";
import { keyRoutes } from "./keys";
import { mcpRoutes } from "./mcp";
import { oauthRoutes } from "./oauth";
import { operationRoutes } from "./operations";
import { patternRoutes } from "./patterns";
import { peopleRoutes } from "./people";
import { playgroundRoutes } from "./playground";
import { proofRoutes } from "./proof";
import { restToolRoutes } from "./rest-tools";
import { sealRoutes } from "./seals";
import { serverRoutes } from "./servers";
import { toolCatalogRoutes } from "./tool-catalogs";
import { toolChangeRoutes } from "./tool-changes";
import { webhookRoutes } from "./webhooks";

export const ROUTES: readonly Route[] = [
  mcpRoutes,
  restToolRoutes,
  hookServerRoutes,
  webhookRoutes,
  configRoutes,
  importRoutes,
  serverRoutes,
  toolChangeRoutes,
  toolCatalogRoutes,
  hookRoutes,
  patternRoutes,
  functionRoutes,
  extensionRoutes,
  automationRoutes,
  approvalRoutes,
  playgroundRoutes,
  proofRoutes,
  auditRoutes,
  sealRoutes,
  peopleRoutes,
  keyRoutes,
  oauthRoutes,
  clientAuthRoutes,
  demoRoutes,
  operationRoutes,
  route({
    method: "GET",
    path: "/api/v1/openapi.json",
    summary: "This document",
    access: "read",
    handle: ({ runtime }): object => openApiDocument(ROUTES, runtime.settings.baseUrl),
  }),
].flat();
