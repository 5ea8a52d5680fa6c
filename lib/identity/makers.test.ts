import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { signedIn } from "@/lib/testing/oauth/browser";
import { createFirstAdminLink } from "./password-links";

let gatehouse;
let people = 0;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

const tokenOf = (link) => new URL(link.url).searchParams.get("token");
const isOpen = async (link) => (await gatehouse.request("GET", `/password-links/${tokenOf(link)}`)).status === 200;
const makeKey = (maker, more = {}) =>
  gatehouse.api("POST", "/keys", { name: "ci", kind: "admin", role: "super_admin", ...more }, maker);

async function addUser(role) {
  const id = `person${++people}@example.org`;
  await gatehouse.api("POST", "/users", { id, role });
  return id;
}
const invite = async (maker?) =>
  gatehouse.api("POST", `/users/${await addUser("member")}/password-link`, undefined, maker);

test("the first-admin link takes no suspended or deleted user, and does not wake when the last admin goes", async () => {
  const link = await createFirstAdminLink(gatehouse.runtime);
  const [suspended, deleted] = [await addUser("member"), await addUser("super_admin")];
  await gatehouse.api("PATCH", `/users/${suspended}`, { status: "suspended" });
  await gatehouse.api("DELETE", `/users/${deleted}`);
  for (const email of [suspended, deleted]) {
    const body = { token: tokenOf(link), email, password: "a long enough password" };
    expect((await gatehouse.request("POST", "/password-links/redeem", body, { key: null })).status).toBe(409);
  }
  expect(await gatehouse.api("GET", `/users/${suspended}`)).toMatchObject({
    role: "member",
    status: "suspended",
    has_password: false,
  });
  expect(await isOpen(link)).toBe(true);

  const admin = await addUser("super_admin");
  await signedIn(gatehouse, admin);
  await gatehouse.api("DELETE", `/users/${admin}`);
  expect(await isOpen(link)).toBe(false);
});

test.each([
  ["suspending", "PATCH", { status: "suspended" }],
  ["demoting", "PATCH", { role: "reviewer" }],
  ["deleting", "DELETE", undefined],
])("%s an admin ends their links, and offers to revoke the keys that they made", async (_name, method, change) => {
  const id = await addUser("super_admin");
  const browser = await signedIn(gatehouse, id);
  const userless = await makeKey(browser);
  const [second, others] = [await makeKey({ key: userless.key }), await makeKey(undefined)];
  expect([userless, second, others].map((key) => key.created_by)).toEqual([id, id, "GATEHOUSE_ADMIN_KEY"]);
  const links = [await invite(browser), await invite({ key: second.key }), await invite()];

  const answer = await gatehouse.api(method, `/users/${id}`, change);
  expect(answer.warnings).toEqual([expect.stringMatching(/made 2 keys that still work.*revoke-keys/)]);
  expect(await Promise.all(links.map(isOpen))).toEqual([false, false, true]);
  const made = [{ id: second.id }, { id: userless.id }];
  expect((await gatehouse.api("GET", `/keys?created_by=${id}`)).items).toMatchObject(made);

  expect((await gatehouse.api("POST", `/users/${id}/revoke-keys`)).revoked).toMatchObject(made);
  const statusOf = async ({ key }) => (await gatehouse.request("GET", "/me", undefined, { key })).status;
  expect(await Promise.all([userless, second, others].map(statusOf))).toEqual([401, 401, 200]);
});

test("revoking the keys of an id that never was a user is an error, not an empty success", async () => {
  expect((await gatehouse.request("POST", "/users/typo@example.org/revoke-keys")).status).toBe(404);
});

test("revoking a key ends the links that were made with it", async () => {
  const { id, key } = await makeKey(undefined);
  const link = await invite({ key });
  await gatehouse.api("DELETE", `/keys/${id}`);
  expect(await isOpen(link)).toBe(false);
});
