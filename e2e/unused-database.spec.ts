import { mkdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "@playwright/test";
import { signIn, test } from "./support/fixtures";

const dataDir = path.join(tmpdir(), `gatehouse-unused-${process.pid}`);
test.use({ gatehouseEnv: { GATEHOUSE_DATA_DIR: dataDir } });
test.beforeAll(() => void mkdirSync(path.join(dataDir, "postgres"), { recursive: true }));
test.afterAll(() => rmSync(dataDir, { recursive: true }));

test("the overview says that DATABASE_URL hides the data folder's database", async ({ page, gatehouse }) => {
  await signIn(page, gatehouse);
  await page.goto("/settings/ai-governance/overview");
  await expect(page.getByText(`the embedded database in ${dataDir} is not used`)).toBeVisible();
});
