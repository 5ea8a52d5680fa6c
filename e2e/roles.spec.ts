import { readdirSync } from "node:fs";
import { expect, signIn, test } from "./support/fixtures";

const PAGES = readdirSync("app/settings", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith("/page.tsx") && file !== "ai-governance/page.tsx" && !file.includes("["))
  .map((file) => `/settings/${file.replace("/page.tsx", "")}`)
  .sort();

const isSubpage = (path) => PAGES.some((parent) => path.startsWith(`${parent}/`));

const OPEN_TO = {
  super_admin: PAGES,
  reviewer: PAGES.filter((path) => !path.endsWith("/playground")),
  member: ["/settings/account", "/settings/connections", "/settings/keys"],
};

test("each role gets its own pages and controls", async ({ page, gatehouse }) => {
  await gatehouse.api("POST", "/demo");
  async function servedPages() {
    const replies = await Promise.all(PAGES.map((path) => page.request.get(path, { maxRedirects: 0 })));
    return PAGES.filter((_, index) => replies[index].ok());
  }
  const linkedPages = () =>
    page
      .getByRole("navigation")
      .getByRole("link")
      .evaluateAll((links) => links.map((link) => link.getAttribute("href")).sort());

  expect(await servedPages()).toEqual([]);
  for (const role of ["super_admin", "member", "reviewer"]) {
    await page.goto("about:blank");
    await signIn(page, gatehouse, role);
    expect(await servedPages(), role).toEqual(OPEN_TO[role]);
    await page.goto("/settings/keys");
    await expect(page.getByText("No keys")).toBeVisible();
    expect(await linkedPages(), role).toEqual(OPEN_TO[role].filter((path) => !isSubpage(path)));
    await expect(page.getByRole("button", { name: "New key" }).first()).toBeVisible({
      visible: role === "super_admin",
    });
  }

  await page.goto("/settings/ai-governance/hooks");
  const hook = page.getByRole("button", { name: "Demo: Cap query size" });
  await expect(hook).toBeVisible();
  await expect(page.getByRole("switch").or(page.getByRole("button", { name: "New hook" }))).toHaveCount(0);
  await hook.click();
  await expect(page.getByLabel("Maximum")).toBeDisabled();
  await expect(page.getByRole("button", { name: /^(Save|Delete|Remove)/ })).toHaveCount(0);
});
