import Arcade from "@arcadeai/arcadejs";
import type { Page } from "@playwright/test";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { CLIENT, startAuthority, type Authority } from "@/lib/testing/oauth/authority";
import { startProtectedUpstream } from "@/lib/testing/oauth/protected-upstream";
import { addUser, expect, expectAccessible, PASSWORD, signIn, test as base } from "./support/fixtures";

const test = base.extend<{ authority: Authority }>({
  async authority({ gatehouse }, use) {
    const authority = await startAuthority(`${gatehouse.url}/api/v1/oauth/callback`);
    await use(authority);
    await authority.stop();
  },
});

test.use({ gatehouseEnv: { GATEHOUSE_LOG_LEVEL: "debug" } });

async function consent(page: Page, account: string) {
  await page.getByLabel("Account").fill(account);
  await page.getByRole("button", { name: "Allow" }).click();
}

test("an admin adds a provider, and a member follows a tool's link, uses the tool and revokes", async ({
  page,
  gatehouse,
  authority,
}) => {
  const upstream = await startUpstream({
    tools: { whoami: (_input, { http }) => authority.holderOf(http.req.headers.get("authorization")) },
  });
  await signIn(page, gatehouse);
  await page.goto("/settings/oauth-providers?new=1");
  const panel = page.getByRole("dialog");
  await expect(panel.getByText(`${gatehouse.url}/api/v1/oauth/callback`)).toBeVisible();
  await panel.getByLabel("Kind").selectOption("Custom");
  await panel.getByLabel("Name", { exact: true }).fill("corp");
  await panel.getByLabel("Client ID").fill(CLIENT.client_id);
  await panel.getByLabel("Client secret").fill(CLIENT.client_secret);
  await panel.getByLabel("Authorization endpoint").fill(`${authority.origin}/auth`);
  await panel.getByRole("button", { name: "Add provider" }).click();
  await expect(panel.getByLabel("Token endpoint")).toHaveAccessibleDescription(/Required/);
  await panel.getByLabel("Token endpoint").fill(`${authority.origin}/token`);
  await expectAccessible(page);
  await panel.getByRole("button", { name: "Add provider" }).click();
  await expect(page.getByRole("row", { name: /corp Custom/ })).toBeVisible();

  await gatehouse.apply({
    servers: [{ name: "notes", url: upstream.url, auth: { provider: "corp", scopes: ["openid", "notes:read"] } }],
  });
  const member = await addUser(gatehouse, "member");
  const key = await gatehouse.agentKey(member);
  const call = async () => textOf((await gatehouse.callTool(key, "notes_whoami")).result);
  await page.goto(/http\S+/.exec(await call())[0]);
  await expect(page.getByText("This link was made for someone else")).toBeVisible();
  const formIsLive = page.waitForResponse("**/api/auth/providers");
  await page.getByRole("button", { name: "Sign in as someone else" }).click();
  await formIsLive;
  await page.getByLabel("Email").fill(member);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("notes:read")).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("link", { name: /^Continue to/ }).click();
  await consent(page, "dana");
  await expect(page.getByRole("heading", { name: "Connected" })).toBeVisible();
  expect(await call()).toBe("dana");

  await page.goto("/settings/connections");
  await page.getByRole("button", { name: `Revoke notes for ${member}` }).click();
  await page.getByRole("button", { name: "Revoke connection" }).click();
  await expect(page.getByRole("button", { name: "Connect notes" })).toBeVisible();
  expect(await call()).toContain("Authorization required");
  await upstream.close();
});

test("an admin discovers a provider and connects, which brings the tools, and a service's user follows", async ({
  page,
  gatehouse,
  authority,
}) => {
  const upstream = await startProtectedUpstream(authority);
  await gatehouse.apply({ servers: [{ name: "wiki", url: upstream.url }] });
  await signIn(page, gatehouse);
  await page.goto("/settings/oauth-providers");
  await page.getByRole("button", { name: "Discover" }).click();
  await page.getByRole("dialog").getByLabel("Server").selectOption("wiki");
  await page.getByRole("dialog").getByRole("button", { name: "Discover" }).click();
  await page.getByRole("button", { name: "wiki", exact: true }).click();

  // An edit keeps the secret and all else that the form does not change.
  const before = await gatehouse.api("GET", "/oauth-providers/wiki");
  await page.getByLabel("Description").fill("The team's wiki");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Saved wiki")).toBeVisible();
  const { oauth2, discovered } = before;
  expect(await gatehouse.api("GET", "/oauth-providers/wiki")).toMatchObject({
    oauth2,
    discovered,
    has_client_secret: true,
  });

  await page.getByRole("button", { name: "wiki", exact: true }).click();
  await page.getByRole("button", { name: "Connect wiki" }).click();
  await page.getByRole("link", { name: /^Continue to/ }).click();
  await consent(page, "ada");
  await expect(page.getByRole("row", { name: /wiki.*Connected/ })).toBeVisible();
  await expectAccessible(page);
  expect(await gatehouse.api("GET", "/servers/wiki")).toMatchObject({ status: "healthy", tool_count: 1 });

  // A service's user has no account in Gatehouse.
  await page.context().clearCookies();
  const arcade = new Arcade({
    apiKey: await gatehouse.createKey({ kind: "service" }),
    baseURL: `${gatehouse.url}/api`,
  });
  const request = { tool_name: (await arcade.tools.list()).items[0].qualified_name, user_id: "customer-1" };
  const authorization = await arcade.tools.authorize(request);
  await Promise.all([
    arcade.auth.waitForCompletion(authorization),
    page.goto(authorization.url).then(() => consent(page, "cy")),
  ]);
  expect((await arcade.tools.execute(request)).output.value).toBe("cy");
  expect(authority.issued.filter((token) => gatehouse.output.stderr.includes(token))).toEqual([]);
  await upstream.close();
});

test("an admin sets up client credentials, and a connection that cannot work says why", async ({
  page,
  gatehouse,
  authority,
}) => {
  const upstream = await startProtectedUpstream(authority);
  await gatehouse.apply({ servers: ["billing", "wiki"].map((name) => ({ name, url: upstream.url })) });
  await gatehouse.api("POST", "/servers/wiki/discover-auth");
  await signIn(page, gatehouse);
  await page.goto("/settings/oauth-providers");
  await page.getByRole("button", { name: "Discover" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Server").selectOption("billing");
  await dialog.getByLabel("Who signs in").selectOption("client_credentials");
  await dialog.getByLabel("Client ID").fill(CLIENT.client_id);
  await dialog.getByLabel("Client secret").fill(CLIENT.client_secret);
  await dialog.getByRole("button", { name: "Discover" }).click();
  await page.getByRole("button", { name: "billing", exact: true }).click();
  await expect(page.getByLabel("Authorization endpoint")).toBeHidden();
  await page.getByLabel("Ask for more scopes").click();
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Saved billing")).toBeVisible();
  expect(await gatehouse.api("GET", "/oauth-providers/billing")).toMatchObject({
    grant_type: "client_credentials",
    step_up: false,
    has_client_secret: true,
  });
  expect(await gatehouse.api("GET", "/servers/billing")).toMatchObject({ status: "healthy", tool_count: 1 });

  async function connect(button: string) {
    await page.getByRole("button", { name: button }).click();
    await page.getByRole("link", { name: /^Continue to/ }).click();
    await consent(page, "ada");
    await expect(page.getByRole("row", { name: /wiki.*Connected/ })).toBeVisible();
  }
  await page.goto("/settings/connections");
  await connect("Connect wiki");
  await gatehouse.api("PATCH", "/servers/wiki", { auth: { scopes: ["notes:read", "notes:write"] } });
  await page.reload();
  await page.getByRole("row", { name: /wiki.*Expired/ }).click();
  await expect(page.getByText("It lacks scopes that the server's tools need")).toBeVisible();
  await expectAccessible(page);
  await connect("Connect again");
  await upstream.close();
});
