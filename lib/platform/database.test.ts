import { expect, onTestFinished, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { createDatabase } from "@/lib/testing/postgres";
import { openDatabase } from "./database";

test("sessions are in UTC and keep the URL's own options", async () => {
  const database = await openDatabase(`${await createDatabase()}?options=-c timezone=Asia/Tokyo -c work_mem=7MB`);
  onTestFinished(database.close);
  for (const pool of [database.pool, database.busyPool]) {
    const { rows } = await pool.query(
      "SELECT current_setting('timezone') AS zone, current_setting('work_mem') AS memory",
    );
    expect(rows).toEqual([{ zone: "UTC", memory: "7MB" }]);
  }
});

test("a change comes into force on a replica whose reports hold all their connections", async () => {
  const one = await startGatehouse();
  const other = await startGatehouse({ DATABASE_URL: one.databaseUrl });
  const { database, config } = other.runtime;
  const held = await Promise.all(Array.from({ length: database.pool.options.max }, () => database.pool.connect()));
  onTestFinished(async () => {
    for (const client of held) client.release();
    await Promise.all([one.stop(), other.stop()]);
  });
  await one.apply({ hooks: [{ name: "writes", pattern: "write_authorization" }] });
  await expect.poll(() => config.current.hooks.has("writes")).toBe(true);
});
