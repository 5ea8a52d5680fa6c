import { z } from "zod";
import type { Draft } from "@/lib/config/draft";
import { describeItem, itemsOf, nameIn, normalizeName, withoutSecrets, type Item } from "@/lib/config/items";
import { mergePatch } from "@/lib/config/paths";
import type { Changed } from "@/lib/config/store";
import { jsonObjectSchema, pageQuerySchema, pageSchema, resourceMetaSchema, type ResourceView } from "@/lib/contracts";
import { SECTIONS, type SectionName, type SpecOf } from "@/lib/contracts/config/document";
import { GatehouseError, invalid, parseOrThrow } from "@/lib/contracts/errors";
import type { JsonObject } from "@/lib/contracts/json";
import { pageInMemory } from "@/lib/platform/keyset";
import type { HttpRequest } from "@/lib/platform/exchange";
import { readJsonBody } from "./read-body";
import { jsonReply, Reply, route, type Route, type RouteContext } from "./route";
import type { Runtime } from "@/lib/server/runtime";

interface ResourceOptions<Spec> {
  /** What reads add, such as a status. List its keys under the section's `readOnly`. */
  readonly extras?: z.ZodObject;
  /** Gives what reads show. The items come without their secrets. */
  present?(items: ResourceView<Spec>[], runtime: Runtime): object[] | Promise<object[]>;
  /** Gives the answer to a write, which may show a secret that the write generated. `before` and `after` have theirs. */
  presentWritten?(shown: JsonObject, written: { before: Spec | undefined; after: Spec }): object;
  /** What else the answer to a write warns of. */
  warningsAbout?(changed: Changed, runtime: Runtime): string[];
}

const updateQuerySchema = z.object({
  bind_secrets: z
    .stringbool()
    .default(false)
    .describe("Refuse to keep this item's stored secrets for a new origin or command, even while the setting is off."),
});
const warningsSchema = z.array(z.string()).optional().describe("Such as a stored secret that now goes elsewhere.");

/** List, create, get, replace, patch and delete for one section of the configuration. */
export function resourceRoutes<Section extends SectionName>(
  section: Section,
  options: ResourceOptions<SpecOf<Section>> = {},
): Route[] {
  type Spec = SpecOf<Section>;
  const { noun, key, schema } = SECTIONS[section];
  const list = `/api/v1/${section.replaceAll("_", "-")}` as const;
  const one = `${list}/{name}` as `/api/v1/section/{name}`;
  const response: z.ZodType = z.looseObject({
    ...shapeOf(schema),
    ...resourceMetaSchema.shape,
    warnings: warningsSchema,
    ...options.extras?.shape,
  });
  const an = `${/^[aeioO]/.test(noun) ? "an" : "a"} ${noun}`;

  async function present(runtime: Runtime, items: Item[]): Promise<JsonObject[]> {
    const visible = items.map((item) => withoutSecrets(runtime.config.rules, section, item));
    return (
      options.present ? await options.present(visible as ResourceView<Spec>[], runtime) : visible
    ) as JsonObject[];
  }

  async function write(
    { runtime, principal }: RouteContext<"write">,
    name: string,
    edit: (draft: Draft) => void,
    asksAgain = false,
  ) {
    let before: Spec | undefined;
    const change = (draft: Draft) => {
      before = draft.get(section, name);
      edit(draft);
    };
    const changed = await runtime.config.change(principal, change, { asksAgain });
    await runtime.upstreams.settled();
    const warnings = [...changed.warnings, ...(options.warningsAbout?.(changed, runtime) ?? [])];
    const after = itemsOf(changed.snapshot, section).get(name) as Item;
    const shown = { ...(await present(runtime, [after]))[0] };
    if (warnings.length > 0) shown.warnings = [...warnings, ...(Array.isArray(shown.warnings) ? shown.warnings : [])];
    return options.presentWritten?.(shown, { before, after: after as Spec }) ?? shown;
  }

  async function update(
    context: RouteContext<"write", { name: string }, z.infer<typeof updateQuerySchema>>,
    formOf: (given: JsonObject, stored: JsonObject) => JsonObject,
  ) {
    const name = normalizeName(section, context.params.name);
    const given = await readObject(context.request);
    if (given[key] !== undefined && nameIn(section, given) !== name) {
      throw invalid([{ path: key, message: `It cannot be changed: create another ${noun} and delete this one` }]);
    }
    const edit = (draft: Draft) => {
      draft.expect(section, name, revisionIn(context.request));
      draft.submit(section, { ...formOf(given, draft.get(section, name) as JsonObject), [key]: name }, "", given);
    };
    return write(context, name, edit, context.query.bind_secrets);
  }

  return [
    route({
      method: "GET",
      path: list,
      summary: `List ${noun}s`,
      access: "read",
      query: pageQuerySchema,
      response: pageSchema(response),
      async handle({ runtime, query }) {
        const items = itemsOf(runtime.config.current, section).values();
        const page = pageInMemory(
          items,
          query,
          (item) => `${String(item.revision).padStart(10, "0")} ${String(item[key])}`,
        );
        return { ...page, items: await present(runtime, page.items) };
      },
    }),
    route({
      method: "POST",
      path: list,
      summary: `Create ${an}`,
      access: "write",
      documentedBody: schema,
      response,
      status: 201,
      async handle(context) {
        const given = await readObject(context.request);
        const name = nameIn(section, given) ?? "";
        return write(context, name, (draft) => {
          if (draft.get(section, name)) {
            const message = `The ${describeItem(section, name)} already exists`;
            throw new GatehouseError("conflict", message, { issues: [{ path: key, message }] });
          }
          draft.submit(section, given);
        });
      },
    }),
    route({
      method: "GET",
      path: one,
      summary: `Get ${an}`,
      access: "read",
      response,
      async handle({ runtime, params }) {
        const item = itemsOf(runtime.config.current, section).get(normalizeName(section, params.name));
        if (!item) throw new GatehouseError("not_found", `There is no ${describeItem(section, params.name)}`);
        return new Reply(jsonReply(200, (await present(runtime, [item]))[0], { etag: `"${item.revision}"` }));
      },
    }),
    route({
      method: "PUT",
      path: one,
      summary: `Replace ${an}`,
      access: "write",
      query: updateQuerySchema,
      documentedBody: schema,
      response,
      handle: (context) => update(context, (given) => given),
    }),
    route({
      method: "PATCH",
      path: one,
      summary: `Change part of ${an}, as a JSON merge patch`,
      access: "write",
      query: updateQuerySchema,
      documentedBody: jsonObjectSchema,
      response,
      handle: (context) => update(context, (patch, stored) => patched(context.runtime, section, stored, patch)),
    }),
    route({
      method: "DELETE",
      path: one,
      summary: `Delete ${an}`,
      access: "write",
      async handle({ runtime, principal, params, request }) {
        const name = normalizeName(section, params.name);
        const { warnings } = await runtime.config.change(principal, (draft) => {
          draft.expect(section, name, revisionIn(request));
          draft.remove(section, name);
        });
        return { deleted: name, ...(warnings.length > 0 && { warnings }) };
      },
    }),
  ];
}

function shapeOf(schema: z.ZodType): z.ZodRawShape {
  if (schema instanceof z.ZodPipe) return shapeOf(schema.in as z.ZodType);
  return schema instanceof z.ZodObject ? schema.shape : {};
}

/** In a merge patch, null deletes. A map of secrets that the patch empties or deletes must not be filled again. */
function patched(runtime: Runtime, section: SectionName, stored: JsonObject, patch: JsonObject): JsonObject {
  const merged = mergePatch(stored, patch) as JsonObject;
  const secretMaps = (runtime.config.rules[section].secrets ?? []).flatMap(
    (pattern) => /^(\w+)\.\*$/.exec(pattern)?.[1] ?? [],
  );
  for (const map of secretMaps) if (patch[map] === null) merged[map] = {};
  return merged;
}

async function readObject(request: HttpRequest): Promise<JsonObject> {
  return parseOrThrow(jsonObjectSchema, await readJsonBody(request));
}

export function revisionIn(request: HttpRequest): number | undefined {
  const header = request.header("if-match");
  if (header === undefined || header === "*") return undefined;
  const revision = /^(?:W\/)?"?(\d+)"?$/.exec(header)?.[1];
  if (!revision) throw new GatehouseError("invalid_request", "If-Match must be the revision that a read gave");
  return Number(revision);
}
