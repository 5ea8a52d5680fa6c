import { readdirSync, readFileSync } from "node:fs";
import pg from "pg";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createDatabase } from "@/lib/testing/postgres";
import { migrate } from "./migrate";

const POSTGRES_TYPES = {
  String: "text",
  Int: "int4",
  BigInt: "int8",
  Float: "float8",
  Boolean: "bool",
  DateTime: "timestamp",
  Bytes: "bytea",
  Json: "jsonb",
};

/** The columns and indexes that prisma/schema describes, one line each. */
function describedBySchema() {
  const source = readdirSync("prisma/schema")
    .map((file) => readFileSync(`prisma/schema/${file}`, "utf8"))
    .join("\n");
  const columns = [];
  const indexes = [];
  for (const [, body] of source.matchAll(/^model \w+ \{\n(.*?)^\}/gms)) {
    const table = /@@map\("(\w+)"\)/.exec(body)[1];
    const columnOf = {};
    for (const [, field, type, modifier, attributes] of body.matchAll(/^ +(\w+) +(\w+)(\?|\[\])?(.*)$/gm)) {
      if (!POSTGRES_TYPES[type]) continue;
      const column = (columnOf[field] = /@map\("(\w+)"\)/.exec(attributes)?.[1] ?? field);
      const native = /@db\.(\w+)/.exec(attributes)?.[1].toLowerCase() ?? POSTGRES_TYPES[type];
      columns.push(`${table}.${column} ${modifier === "[]" ? "_" : ""}${native} ${modifier ? "null" : "not null"}`);
      if (/@(id|unique)\b/.test(attributes)) indexes.push(`${table} unique (${column})`);
    }
    for (const [, kind, fields] of body.matchAll(/@@(id|unique|index)\(\[(.*?)\]/g)) {
      const names = fields
        .replace(/\(.*?\)/g, "")
        .split(", ")
        .map((field) => columnOf[field]);
      indexes.push(`${table} ${kind === "index" ? "index" : "unique"} (${names.join(", ")})`);
    }
  }
  return { columns: columns.sort(), indexes: indexes.sort() };
}

let pool;
const lines = async (sql) => (await pool.query(sql)).rows.map((row) => row.line).sort();

beforeAll(async () => {
  pool = new pg.Pool({ connectionString: await createDatabase() });
  await Promise.all([migrate(pool), migrate(pool), migrate(pool)]);
});
afterAll(() => pool.end());

test("replicas that start together apply each migration once", async () => {
  const folders = readdirSync("prisma/migrations").filter((name) => !name.endsWith(".toml"));
  expect(await lines("SELECT migration_name AS line FROM _prisma_migrations")).toEqual(folders.sort());
});

test("the migrations make the columns and indexes of the schema", async () => {
  const columns = await lines(`
    SELECT format('%s.%s %s %s', table_name, column_name, udt_name, CASE is_nullable WHEN 'YES' THEN 'null' ELSE 'not null' END) AS line
    FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'`);
  // Prisma cannot describe a partial index or one on expressions, and leaves one alone.
  const indexes = await lines(`
    SELECT format('%s %s %s', tablename, CASE WHEN indexdef LIKE '%UNIQUE%' THEN 'unique' ELSE 'index' END,
                  replace(replace(substring(indexdef FROM '\\([^)]*\\)'), '"', ''), ' DESC', '')) AS line
    FROM pg_indexes WHERE schemaname = 'public' AND tablename <> '_prisma_migrations' 
      AND (SELECT indpred IS NULL AND indexprs IS NULL FROM pg_index WHERE indexrelid = indexname::regclass)`);
  expect({ columns, indexes }).toEqual(describedBySchema());
});

test("a database from a newer release is refused", async () => {
  await pool.query(
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '29990101000000_later', now())",
  );
  await expect(migrate(pool)).rejects.toThrow(/newer release.*29990101000000_later/);
});
