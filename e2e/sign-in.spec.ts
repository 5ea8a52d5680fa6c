import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { freePort } from "@/lib/platform/free-port";
import { memoryProvider } from "@/lib/testing/client-auth/flow";
import { startIdentityProvider } from "@/lib/testing/client-auth/identity-provider";
import { startUpstream, textOf } from "@/lib/testing/mcp";
import { listen } from "@/lib/testing/mcp/listen";
import { expect, expectAccessible, test as base } from "./support/fixtures";

const test = base.extend<{ sso: Awaited<ReturnType<typeof startIdentityProvider>> & { port: string } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  async sso({}, use) {
    const port = String(await freePort());
    const sso = await startIdentityProvider(`http://127.0.0.1:${port}`);
    await use({ ...sso, port });
    await sso.stop();
  },
  gatehouseEnv: ({ sso }, use) => use({ ...sso.env, PORT: sso.port, GATEHOUSE_OIDC_NAME: "Corp" }),
});

const DANA = { sub: "1", email: "dana@example.org", email_verified: true, groups: ["support"] };

test("a newcomer pastes the URL into a client, signs in with the provider, allows it, and later revokes it", async ({
  page,
  gatehouse,
  sso,
}) => {
  const upstream = await startUpstream({ tools: { hello: () => "hi" } });
  await gatehouse.apply({ servers: [{ name: "s", url: upstream.url }] });
  const loopback = await listen((_request, response) => response.end("Signed in"));
  const authProvider = memoryProvider(`${loopback.origin}/callback`);
  const name = (authProvider.clientMetadata.client_name = "<b>Editor</b>");
  const newTransport = () => new StreamableHTTPClientTransport(new URL(gatehouse.mcpUrl), { authProvider });
  const newClient = () => new Client({ name: "test", version: "1" });
  const first = newTransport();
  await expect(newClient().connect(first)).rejects.toThrow(/Unauthorized/);

  sso.state.person = DANA;
  await page.goto(String(authProvider.kept.url));
  await page.getByRole("button", { name: "Continue with Corp" }).click();
  await expect(page.getByRole("definition")).toHaveText([name, new URL(loopback.origin).host, DANA.email, "default"]);
  expect(sso.state.asked).toMatchObject({
    code_challenge_method: "S256",
    state: expect.any(String),
    nonce: expect.any(String),
  });
  expect(await gatehouse.api("GET", `/users/${DANA.email}`)).toMatchObject({ role: "member", groups: ["support"] });
  await expectAccessible(page);
  await page.getByRole("button", { name: "Allow" }).click();
  await page.waitForURL(`${loopback.origin}/**`);
  await first.finishAuth(new URL(page.url()).searchParams);

  const client = newClient();
  await client.connect(newTransport());
  expect(textOf(await client.callTool({ name: "s_hello", arguments: {} }))).toBe("hi");
  await client.close();

  await page.goto("/settings/connections");
  await page.getByRole("button", { name: `Revoke ${name} for ${DANA.email}` }).click();
  await page.getByRole("button", { name: "Revoke client" }).click();
  await expect(page.getByText("None yet")).toBeVisible();
  expect((await gatehouse.callTool(authProvider.kept.tokens.access_token, "s_hello")).error.code).toBe(
    "unauthenticated",
  );
  expect(gatehouse.output.stdout + gatehouse.output.stderr).not.toMatch(/oidc-provider|warn/i);
  await Promise.all([upstream.close(), loopback.stop()]);
});

test("the sign-in page says why single sign-on failed", async ({ page, gatehouse, sso }) => {
  await gatehouse.apply({ users: [{ id: DANA.email, role: "super_admin", status: "suspended" }] });
  async function expectRefusal(person: object, reason: string) {
    sso.state.person = person;
    await page.goto("/sign-in");
    await page.getByRole("button", { name: "Continue with Corp" }).click();
    await expect(page.getByText(reason)).toBeVisible();
    expect((await page.request.get("/api/v1/me")).status()).toBe(401);
  }
  await expectRefusal({ ...DANA, email_verified: undefined }, "did not confirm your email");
  await expectRefusal(DANA, "may not sign in");
  await sso.stop();
  await expectRefusal(DANA, "could not be reached");
});
