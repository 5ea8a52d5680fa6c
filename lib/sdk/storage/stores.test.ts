import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { createStorage, MemoryStore } from "@/lib/sdk";
import { createDatabase } from "@/lib/testing/postgres";

let folder, url;
beforeAll(async () => {
  [folder, url] = await Promise.all([mkdtemp(join(tmpdir(), "stores-")), createDatabase()]);
});
afterAll(() => rm(folder, { recursive: true }));

describe.each(["memory", "file", "postgres"])("the %s store", (type) => {
  const open = (settings) => createStorage({ type, path: folder, url, ...settings });
  const pass = (ms) => vi.setSystemTime(Date.now() + ms);
  let store, ns;

  beforeEach(async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    [store, ns] = [await open(), randomUUID()];
  });
  afterEach(async () => {
    vi.useRealTimers();
    await store.close();
  });

  test("sets, replaces and deletes within a namespace", async () => {
    await store.set(ns, "k", 1);
    await store.set(ns, "k", 2);
    expect([await store.get(ns, "k"), await store.get(`${ns}x`, "k"), await store.get(ns, "constructor")]).toEqual([
      2,
      null,
      null,
    ]);
    expect([await store.delete(ns, "k"), await store.delete(ns, "k"), await store.get(ns, "k")]).toEqual([
      true,
      false,
      null,
    ]);
  });

  test("gives back a copy of any JSON value, under any key", async () => {
    const values = [0, false, "", null, "\0 \ud800 😀\n", [1, [2]], JSON.parse('{"__proto__":{"a":1}}')];
    const keys = ["", "__proto__", "'; --", "a/b\n", "😀", "10", "k".repeat(2048)];
    for (const [index, key] of keys.entries()) await store.set(ns, key, values[index]);
    expect(JSON.stringify(await store.entries(ns))).toBe(
      JSON.stringify(keys.map((key, at) => ({ key, value: values[at] }))),
    );

    const value = { n: 1 };
    const setting = store.set(ns, "copy", value);
    value.n++;
    await setting;
    (await store.get(ns, "copy")).n++;
    expect(await store.get(ns, "copy")).toEqual({ n: 1 });
  });

  test("lists in the order first set, by a prefix taken literally", async () => {
    for (const key of ["b", "a_1", "ax1", "a%", "b"]) await store.set(ns, key, key);
    expect(await store.list(ns)).toEqual(["b", "a_1", "ax1", "a%"]);
    expect(await store.list(ns, "a_")).toEqual(["a_1"]);
    expect(await store.entries(ns, "a%")).toEqual([{ key: "a%", value: "a%" }]);
  });

  test("counts a TTL in seconds", async () => {
    for (const key of ["read", "deleted", "listed", "renewed"]) await store.set(ns, key, 1, 2);
    await store.set(ns, "renewed", 1);
    pass(1_999);
    expect(await store.get(ns, "read")).toBe(1);
    pass(1);
    expect([await store.get(ns, "read"), await store.delete(ns, "deleted")]).toEqual([null, false]);
    await store.set(ns, "read", 2);
    expect(await store.list(ns)).toEqual(["renewed", "read"]);
  });

  test("applies the default TTL unless told 0", async () => {
    const brief = await open({ defaultTtl: 1 });
    await brief.set(ns, "default", 1);
    await brief.set(ns, "forever", 1, 0);
    pass(1_000);
    expect(await brief.list(ns)).toEqual(["forever"]);
    await brief.close();
  });

  test("queries the log newest first, also within one millisecond", async () => {
    const start = Date.now();
    for (let n = 0; n < 270; n++) {
      await store.append(ns, { n, odd: n % 2 === 1, tags: [n % 90], _ts: 0, pad: "é".repeat(n === 5 ? 80_000 : 100) });
      if (n % 100 === 99) pass(10);
    }
    const numbers = async (options) => (await store.query(ns, options)).map(({ n }) => n);
    expect(await numbers({ limit: 1_000 })).toEqual(Array.from({ length: 270 }, (_, at) => 269 - at));
    expect(await numbers()).toHaveLength(100);
    expect(await numbers({ limit: 0 })).toEqual([]);
    expect(await numbers({ filter: { odd: true }, offset: 2, limit: 2 })).toEqual([265, 263]);
    expect(await numbers({ filter: { tags: [5] } })).toEqual([185, 95, 5]);
    expect(await numbers({ since: new Date(start + 10), until: new Date(start + 10), offset: 98 })).toEqual([101, 100]);
    expect(await store.query(ns, { filter: { n: 5 } })).toMatchObject([{ _ts: start, pad: "é".repeat(80_000) }]);
    expect([await store.list(ns), await store.query(`${ns}x`)]).toEqual([[], []]);
  });

  test("finishes writes made at once before it closes", async () => {
    const writes = Array.from({ length: 30 }, (_, n) => [store.set(ns, `k${n}`, n), store.append(ns, { n })]);
    await store.close();
    await Promise.all(writes.flat());
    store = await open();
    const kept = type === "memory" ? 0 : 30;
    expect([(await store.list(ns)).length, (await store.query(ns)).length]).toEqual([kept, kept]);
  });

  test("refuses bad input by name", async () => {
    await expect(store.set("", "k", 1)).rejects.toThrow(/namespace must not be empty/);
    await expect(store.set(ns, "a\0", 1)).rejects.toThrow(/NUL/);
    await expect(store.set(ns, "k".repeat(2049), 1)).rejects.toThrow(/2048 bytes/);
    await expect(store.set(ns, "k", undefined)).rejects.toThrow(/cannot be stored/);
    await expect(store.set(ns, "k", 1, -1)).rejects.toThrow(/ttl/);
    await expect(store.append(ns, "text")).rejects.toThrow(/must be an object/);
    await expect(store.query(ns, { limit: -1 })).rejects.toThrow(/limit/);
    await expect(store.query(ns, { since: new Date("soon") })).rejects.toThrow(/since is not a valid date/);
  });
});

test("replicas may make the Postgres tables at the same moment", async () => {
  const stores = await Promise.all([1, 2, 3].map(() => createStorage({ type: "postgres", url, tablePrefix: "race" })));
  await stores[0].set("n", "k", 1);
  expect(await stores[2].get("n", "k")).toBe(1);
  await Promise.all(stores.map((store) => store.close()));
});

test("the default is memory, and what is not understood is an error", async () => {
  expect(await createStorage()).toBeInstanceOf(MemoryStore);
  await expect(createStorage({ type: "sqlite" })).rejects.toThrow(/Unknown storage type "sqlite"/);
  await expect(createStorage({ type: "postgres" })).rejects.toThrow(/needs a url/);
  await expect(createStorage({ type: "postgres", url, tablePrefix: "a;b" })).rejects.toThrow(/tablePrefix/);
});
