import { findCall, listCalls } from "@/lib/audit/calls";
import { listChanges } from "@/lib/audit/changes";
import { exportCalls } from "@/lib/audit/export";
import { readOverview } from "@/lib/audit/overview";
import {
  callExportQuerySchema,
  callListQuerySchema,
  callRecordSchema,
  changeListQuerySchema,
  changeRecordSchema,
} from "@/lib/contracts/audit";
import { pageSchema } from "@/lib/contracts";
import { eventListQuerySchema, securityEventSchema } from "@/lib/contracts/audit/events";
import { GatehouseError } from "@/lib/contracts/errors";
import { overviewSchema, statsQuerySchema } from "@/lib/contracts/audit/overview";
import { adminKeysLeftBehind } from "@/lib/identity/former-admins";
import { unusedDatabaseWarning } from "@/lib/platform/embedded";
import { Reply, route } from "@/lib/server/http/route";

const FILES = {
  jsonl: { type: "application/x-ndjson", name: "gatehouse-audit.jsonl" },
  csv: { type: "text/csv", name: "gatehouse-audit.csv" },
  sealed: { type: "application/x-ndjson", name: "gatehouse-audit-sealed.jsonl" },
};

export const auditRoutes = [
  route({
    method: "GET",
    path: "/api/v1/audit/calls",
    summary: "List call records",
    access: "read",
    query: callListQuerySchema,
    response: pageSchema(callRecordSchema),
    handle: ({ runtime, query }) => listCalls(runtime.database, query),
  }),
  route({
    method: "GET",
    path: "/api/v1/audit/calls/{id}",
    summary: "Get a call record",
    access: "read",
    response: callRecordSchema,
    async handle({ runtime, params }) {
      const record = await findCall(runtime.database, params.id);
      if (!record) throw new GatehouseError("not_found", "There is no such call record");
      return record;
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/audit/export",
    summary: "Stream call records as JSON Lines or CSV",
    access: "read",
    query: callExportQuerySchema,
    async handle({ runtime, query: { format, ...filter } }) {
      if (format === "sealed" && Object.keys(filter).length > 0) {
        throw new GatehouseError("invalid_request", "A sealed export is of the whole audit, and takes no filter");
      }
      const { type, name } = FILES[format];
      const body =
        format === "sealed" ? await runtime.seals.exportTrail() : exportCalls(runtime.database, filter, format);
      const headers = {
        "content-type": `${type}; charset=utf-8`,
        "content-disposition": `attachment; filename="${name}"`,
      };
      return new Reply({ status: 200, headers, body });
    },
  }),
  route({
    method: "GET",
    path: "/api/v1/audit/changes",
    summary: "List configuration changes",
    access: "read",
    query: changeListQuerySchema,
    response: pageSchema(changeRecordSchema),
    handle: ({ runtime, query }) => listChanges(runtime.database, query),
  }),
  route({
    method: "GET",
    path: "/api/v1/audit/events",
    summary: "List security events",
    access: "read",
    query: eventListQuerySchema,
    response: pageSchema(securityEventSchema),
    handle: ({ runtime, query }) => runtime.audit.events.list(query),
  }),
  route({
    method: "GET",
    path: "/api/v1/overview",
    summary: "Calls by outcome over time, top denials and first-run steps",
    access: "read",
    query: statsQuerySchema,
    response: overviewSchema,
    async handle({ runtime: { audit, database, config, settings }, query }) {
      await audit.flushCounts();
      const warning = unusedDatabaseWarning(settings);
      const warnings = [...(warning ? [warning] : []), ...adminKeysLeftBehind(config.current)];
      return { ...(await readOverview(database, config.current, query.range)), warnings };
    },
  }),
];
