import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Page } from "@playwright/test";
import { createDatabase } from "@/lib/testing/postgres";
import { spawnGatehouse } from "@/lib/testing/process";

export const PASSWORD = "correct horse battery staple";

export type Gatehouse = Awaited<ReturnType<typeof spawnGatehouse>>;

/** Each test gets its own Gatehouse, as a real process on an empty database. A console error fails the test. */
export const test = base.extend<{ gatehouseEnv: Record<string, string>; gatehouse: Gatehouse }>({
  gatehouseEnv: [{}, { option: true }],
  async gatehouse({ gatehouseEnv }, use, testInfo) {
    const gatehouse = await spawnGatehouse(
      { DATABASE_URL: await createDatabase(), ...gatehouseEnv },
      { dashboard: true },
    );
    await use(gatehouse);
    await gatehouse.stop();
    if (testInfo.status !== testInfo.expectedStatus) console.error(gatehouse.output.stderr);
  },
  baseURL: ({ gatehouse }, use) => use(gatehouse.url),
  async page({ page }, use) {
    const errors: string[] = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      // The browser logs each refusal that a test provokes on purpose.
      const isRefusal = /^Failed to load resource: .* status of (400|401|403|409)/.test(message.text());
      if (message.type() === "error" && !isRefusal) errors.push(`${message.text()} (${message.location().url})`);
    });
    await use(page);
    expect(errors).toEqual([]);
  },
});

/** Makes a user with `PASSWORD`, or gives an existing one that role and password. */
export async function addUser(gatehouse: Gatehouse, role: string, id = `${role}@example.org`) {
  await gatehouse.apply({ users: [{ id, role }] });
  const { url } = await gatehouse.api("POST", `/users/${id}/password-link`);
  await gatehouse.api("POST", "/password-links/redeem", {
    token: new URL(url).searchParams.get("token"),
    password: PASSWORD,
  });
  return id;
}

/** Signs the page's browser in as a new user with this role, through next-auth but without the form. */
export async function signIn(page: Page, gatehouse: Gatehouse, role = "super_admin", id?: string) {
  const email = await addUser(gatehouse, role, id);
  const { csrfToken } = await (await page.request.get(`${gatehouse.url}/api/auth/csrf`)).json();
  const form = { csrfToken, email, password: PASSWORD, json: "true" };
  await expect(await page.request.post(`${gatehouse.url}/api/auth/callback/credentials`, { form })).toBeOK();
  return email;
}

/** Says yes to the question that comes before a hook is enforced. */
export const confirmEnforcing = (page: Page) =>
  page
    .getByRole("dialog", { name: /^Enforce / })
    .getByRole("button", { name: "Enforce", exact: true })
    .click();

export async function expectAccessible(page: Page) {
  // Every rule runs. The default mode opens a second page for frames of other origins, which the pages' policy forbids.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
  const { violations } = await axe.analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(
    serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(" | ")}`),
    page.url(),
  ).toEqual([]);
}

export { expect };
