import { sectionsFor } from "@/components/kit/shell/navigation";
import { expect, expectAccessible, signIn, test } from "./support/fixtures";

test.use({ viewport: { width: 390, height: 844 }, colorScheme: "dark" });

test("every page loads, fits a phone and has no serious accessibility finding", async ({ page, gatehouse }) => {
  test.slow();
  await gatehouse.api("POST", "/demo");
  await signIn(page, gatehouse);
  await page.goto("/");
  for (const { label } of sectionsFor("super_admin").flatMap(({ pages }) => pages)) {
    await page.getByRole("button", { name: "Open menu" }).click();
    await page.getByRole("dialog").getByRole("link", { name: label, exact: true }).click();
    await expect(page.getByRole("heading", { level: 1, name: label })).toBeVisible();
    await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
    await expect(page.getByRole("main").getByRole("alert")).toHaveCount(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), label).toBe(390);
    await expectAccessible(page);
  }
});
