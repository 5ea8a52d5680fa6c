import { appendFile, cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { FileStore } from "@/lib/sdk";

let root, folder, store;

beforeEach(async () => {
  root = await mkdtemp(join(tmpdir(), "file-store-"));
  folder = join(root, "a", "data");
  store = new FileStore(folder);
  await store.init();
});

afterEach(async () => {
  await store.close();
  await rm(root, { recursive: true });
});

/** Goes on with the files as a crash at this moment would leave them. */
async function crash(damage = async () => {}) {
  const copy = join(root, "after-crash");
  await cp(folder, copy, { recursive: true });
  await store.close();
  folder = copy;
  await damage();
  store = new FileStore(folder);
}

test("closing leaves one readable file for items and one for the log", async () => {
  await store.set("users", "u1", { a: 1 });
  await store.append("audit", { n: 1 });
  await store.close();
  expect((await readdir(folder)).sort()).toEqual(["audit.log.jsonl", "users.json"]);
  expect(JSON.parse(await readFile(join(folder, "users.json")))).toEqual([
    { key: "u1", value: { a: 1 }, expiresAt: null },
  ]);
  expect(await new FileStore(folder).get("users", "u1")).toEqual({ a: 1 });
});

test("a crash loses no finished write, and a torn last line harms neither old entries nor new", async () => {
  await store.set("n", "kept", null);
  await store.set("n", "gone", 1);
  await store.delete("n", "gone");
  await store.append("n", { n: 1 });
  await crash(async () => {
    await appendFile(join(folder, "n.log.jsonl"), '{"n":2,"_t');
    await appendFile(join(folder, "n.journal.jsonl"), '{"key":"kept"');
  });

  expect(await store.query("n")).toMatchObject([{ n: 1 }]);
  await store.append("n", { n: 3 });
  await store.set("n", "new", 1);
  await store.close();
  expect(await store.query("n")).toMatchObject([{ n: 3 }, { n: 1 }]);
  expect(await store.list("n")).toEqual(["kept", "new"]);
});

test("the journal stays short, and its folding loses nothing", async () => {
  for (let n = 0; n < 300; n++) await store.set("n", `k${n % 2}`, n);
  expect((await readFile(join(folder, "n.journal.jsonl"), "utf8")).split("\n").length).toBeLessThan(100);
  await crash();
  expect(await store.entries("n")).toEqual([
    { key: "k0", value: 298 },
    { key: "k1", value: 299 },
  ]);
});

test("every namespace gets files of its own, inside the folder", async () => {
  const names = [
    "../up",
    "..",
    ".",
    join(root, "absolute"),
    "a\\..\\b",
    "Case",
    "case",
    "%43ase",
    "é".repeat(100),
    "é".repeat(101),
  ];
  for (const name of names) await Promise.all([store.set(name, "k", name), store.append(name, { name })]);
  await store.close();
  for (const name of names) expect(await store.get(name, "k")).toBe(name);
  expect([await readdir(root), await readdir(join(root, "a"))]).toEqual([["a"], ["data"]]);
  expect(new Set((await readdir(folder)).map((file) => file.toLowerCase())).size).toBe(2 * names.length);
});

test("a damaged file is reported and left as it is, and one saved by an editor is read", async () => {
  await writeFile(join(folder, "bad.json"), "[{");
  await expect(store.set("bad", "k", 1)).rejects.toThrow(/bad\.json or its journal is damaged/);
  await store.close();
  expect(await readFile(join(folder, "bad.json"), "utf8")).toBe("[{");

  await writeFile(join(folder, "n.json"), '\uFEFF[\r\n{"key":"k","value":1}\r\n]\r\n');
  await writeFile(join(folder, "n.log.jsonl"), '\uFEFF{"_ts":1}\r\n\r\n{"_ts":2}');
  expect([await store.get("n", "k"), await store.query("n")]).toEqual([1, [{ _ts: 2 }, { _ts: 1 }]]);
});

test("a write that fails is not seen", async () => {
  await store.get("n", "k");
  await mkdir(join(folder, "n.journal.jsonl"));
  await expect(store.set("n", "k", 1)).rejects.toThrow(/EISDIR/);
  expect(await store.get("n", "k")).toBeNull();
});

test("two stores on one folder see each other's writes", async () => {
  const other = new FileStore(folder);
  await store.set("n", "a", 1);
  await other.set("n", "b", 2);
  await other.close();
  expect(await store.list("n")).toEqual(["a", "b"]);
});
