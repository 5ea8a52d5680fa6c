import { z } from "zod";
import { errorBodySchema } from "@/lib/contracts/errors";
import { ROLES } from "@/lib/contracts/identity/people";
import { can } from "@/lib/contracts/identity/permissions";
import { VERSION } from "@/lib/platform/package-info";
import type { Access, Route } from "./route";

function jsonSchemaOf(schema: z.ZodType, io: "input" | "output") {
  const { $schema, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return rest;
}

const content = (schema: object) => ({ "application/json": { schema } });

function callersOf(access: Access): string {
  if (access === "public") return "Needs no key.";
  if (access === "agent" || access === "service") return `Needs a key of kind \`${access}\`.`;
  return `Needs an admin key or a session. Roles: ${ROLES.filter((role) => can(role, access)).join(", ")}.`;
}

function operationOf(route: Route) {
  const query = route.query && jsonSchemaOf(route.query, "input");
  const body = route.body ?? route.documentedBody;
  const inPath = [...route.path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const inQuery = Object.entries(query?.properties ?? {}).map(([name, schema]) => ({
    name,
    in: "query",
    required: query?.required?.includes(name) ?? false,
    schema,
  }));
  return {
    operationId: `${route.method}${route.path.replace(/^\/api(\/v1)?/, "")}`
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "_")
      .replace(/_$/, ""),
    summary: route.summary,
    description: callersOf(route.access),
    tags: [route.path.replace(/^\/api\/(v1\/)?/, "").split("/")[0]],
    security: route.access === "public" ? [] : [{ key: [] }],
    parameters: [...inPath, ...inQuery],
    requestBody: body && { required: true, content: content(jsonSchemaOf(body, "input")) },
    responses: {
      [route.status ?? 200]: {
        description: "Success",
        content: route.response && content(jsonSchemaOf(route.response, "output")),
      },
      default: {
        description: "An error",
        content: route.errorReply ? undefined : content({ $ref: "#/components/schemas/Error" }),
      },
    },
  };
}

export function openApiDocument(routes: readonly Route[], baseUrl: string) {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) (paths[route.path] ??= {})[route.method.toLowerCase()] = operationOf(route);
  return {
    openapi: "3.1.0",
    info: { title: "Gatehouse", version: VERSION },
    servers: [{ url: baseUrl }],
    paths,
    components: {
      securitySchemes: { key: { type: "http", scheme: "bearer" } },
      schemas: { Error: jsonSchemaOf(errorBodySchema, "output") },
    },
  };
}
