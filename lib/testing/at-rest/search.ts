import { runSql } from "@/lib/testing/postgres";
import { STEM, type Scene } from "./scene";

/** By where it is kept. */
export type Texts = Record<string, string>;

/** Every table that the database has, so that one which is added later is searched too. */
export async function dumpTables({ databaseUrl }: Scene): Promise<Texts> {
  const tables = await runSql(
    databaseUrl,
    `SELECT tablename, query_to_xml(format('SELECT * FROM %I', tablename), false, true, '')::text AS rows
     FROM pg_tables WHERE schemaname = 'public'`,
  );
  return Object.fromEntries(tables.map(({ tablename, rows }) => [`table ${tablename}`, rows]));
}

/** Every GET route of the OpenAPI document that needs no id, and each item of the lists that hold payloads. */
export async function readApi({ gatehouse }: Scene): Promise<Texts> {
  const { paths } = await gatehouse.api("GET", "/openapi.json");
  const lists = Object.keys(paths).filter((path) => paths[path].get && !path.includes("{") && path !== "/api/mcp");
  const exports = ["jsonl", "csv", "sealed"].map((format) => `/audit/export?format=${format}`);
  const texts: Texts = {};
  for (const path of [...lists, ...exports]) texts[`GET ${path}`] = (await gatehouse.request("GET", path)).text;
  for (const list of ["/approvals", "/runs", "/webhooks/deliveries", "/audit/calls"]) {
    const { items } = await gatehouse.api("GET", `${list}?limit=200`);
    const read = await Promise.all(items.map(({ id }) => gatehouse.api("GET", `${list}/${id}`)));
    texts[`GET ${list}/{id}`] = JSON.stringify(read);
  }
  return texts;
}

/** Each marker that is found, with where. */
export function markersIn(texts: Texts): string[] {
  const found = Object.entries(texts).flatMap(([place, text]) =>
    (text.match(new RegExp(`${STEM}\\w*`, "gi")) ?? []).map((marker) => `${place}: ${marker}`),
  );
  return [...new Set(found)].sort();
}
