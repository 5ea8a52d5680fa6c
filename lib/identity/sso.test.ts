import { afterAll, beforeAll, expect, test } from "vitest";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { readSsoSettings } from "./sso-settings";
import { admitSsoUser } from "./sso-users";

const iss = "https://id.example";
const settings = (more = {}) =>
  readSsoSettings(
    Object.fromEntries(
      Object.entries({ ISSUER: iss, CLIENT_ID: "id", ...more }).map(([name, value]) => [
        `GATEHOUSE_OIDC_${name}`,
        value,
      ]),
    ),
  );

let gatehouse;
beforeAll(async () => void (gatehouse = await startGatehouse()));
afterAll(() => gatehouse.stop());

const person = (name, more = {}) => ({ iss, sub: name, email: `${name}@example.org`, email_verified: true, ...more });
const admit = (claims, more) => admitSsoUser(gatehouse.runtime.config, settings(more), claims);
const user = (name) => gatehouse.runtime.config.current.users.get(`${name}@example.org`);

test("without its variables, single sign-on is off", () => {
  expect(readSsoSettings({ PORT: "1", GATEHOUSE_OIDC_ISSUER: " " })).toBeUndefined();
});

test.each([
  [{ CLIENT_ID: "" }, /GATEHOUSE_OIDC_CLIENT_ID.*must be set/],
  [{ ISSUER: "id.example" }, /GATEHOUSE_OIDC_ISSUER.*URL/],
  [{ ISSUER: "http://id.example" }, /GATEHOUSE_OIDC_ISSUER.*https/],
  [{ ISSUER: "https://accounts.google.com" }, /GATEHOUSE_OIDC_ALLOWED_DOMAINS.*must be set/],
  [{ ALLOWED_DOMAIN: "example.org" }, /GATEHOUSE_OIDC_ALLOWED_DOMAIN\b/],
])("%j is refused by name", (given, message) => expect(() => settings(given)).toThrow(message));

test("a new user is a member, and each sign-in replaces the groups and nothing else", async () => {
  await admit(person("new", { email: "New@Example.org", name: "New", groups: ["b", "a", "a"], role: "super_admin" }));
  expect(user("new")).toMatchObject({ role: "member", name: "New", groups: ["a", "b"] });
  await gatehouse.api("PATCH", "/users/new@example.org", { role: "reviewer", attributes: { team: "eu" } });
  await admit(person("new", { groups: "c" }));
  expect(user("new")).toMatchObject({ role: "reviewer", attributes: { team: "eu" }, groups: ["c"] });
  await admit(person("new"), { GROUPS_CLAIM: "none" });
  expect(user("new").groups).toEqual(["c"]);
  await admit(person("new", { realm: { roles: ["d"] } }), { GROUPS_CLAIM: "realm.roles" });
  expect(user("new").groups).toEqual(["d"]);
  await admit(person("new", { "https://example.org/groups": ["e"] }), { GROUPS_CLAIM: "https://example.org/groups" });
  expect(user("new").groups).toEqual(["e"]);
  await admit(person("new"));
  expect(user("new").groups).toEqual([]);
});

test("a missing groups claim takes away only the groups that the provider gave", async () => {
  await gatehouse.apply({ users: [{ id: "ona@example.org", groups: ["contractors"] }] });
  for (const more of [{}, { groups: null }]) {
    await admit(person("ona", more));
    expect(user("ona").groups).toEqual(["contractors"]);
  }
  await admit(person("ona", { groups: ["finance"] }));
  await gatehouse.api("PATCH", "/users/ona@example.org", { groups: ["finance", "watched"] });
  await admit(person("ona"));
  expect(user("ona").groups).toEqual(["watched"]);
  await admit(person("ona", { groups: [] }));
  expect(user("ona").groups).toEqual([]);
});

test.each([
  ["pointer", { _claim_names: { groups: "src1" } }],
  ["flag", { hasgroups: true }],
])("with Entra's %s for too many groups, a user gets in once an admin has set their groups", async (name, overage) => {
  await admit(person(name, { groups: ["sales"] }));
  await expect(admit(person(name, overage))).rejects.toThrow("GroupsUnreadable");
  await gatehouse.api("PATCH", `/users/${name}@example.org`, { groups: ["sales", "watched"] });
  await admit(person(name, overage));
  expect(user(name).groups).toEqual(["sales", "watched"]);
});

test.each([
  [{ email_verified: false }, {}, "EmailUnverified"],
  [{ email_verified: false, xms_edov: true }, {}, "EmailUnverified"],
  [{ email_verified: ["true"] }, {}, "EmailUnverified"],
  [{ email_verified: undefined, xms_edov: "0" }, { TRUST_EMAIL: "true" }, "EmailUnverified"],
  [{ email_verified: undefined }, {}, "EmailUnverified"],
  [{ iss: "https://accounts.google.com" }, {}, "EmailUnverified"],
  [{ email: undefined }, {}, "EmailUnverified"],
  [{ email: "\u212aim@example.org" }, {}, "EmailUnverified"],
  [{ email: "kim@notexample.org" }, { ALLOWED_DOMAINS: "example.org" }, "AccessDenied"],
  [{ _claim_names: { groups: "src1" } }, {}, "GroupsUnreadable"],
  [{ groups: [{ id: 1 }] }, {}, "GroupsUnreadable"],
])("%j with %j is refused", async (claims, more, code) => {
  await expect(admit(person("kim", claims), more)).rejects.toThrow(code);
  expect(await gatehouse.sql("SELECT * FROM sso_identities WHERE subject = 'kim'")).toEqual([]);
});

test.each([
  ["text", { email_verified: "true" }, { ALLOWED_DOMAINS: "other.example, @Example.org" }],
  ["google", { iss: "https://accounts.google.com", hd: "example.org" }, {}],
  ["entra", { email_verified: undefined, xms_edov: true }, {}],
  ["entra-text", { email_verified: undefined, xms_edov: "1" }, {}],
  ["entra-number", { email_verified: undefined, xms_edov: 1 }, {}],
  ["entra-word", { email_verified: undefined, xms_edov: "True" }, {}],
  ["authentik", { email_verified: false }, { TRUST_EMAIL: "true" }],
  ["trusted", { email_verified: undefined }, { TRUST_EMAIL: "true" }],
])("a verified address (%s) matches an existing user", async (name, claims, more) => {
  await gatehouse.apply({ users: [{ id: `${name}@example.org`, role: "reviewer" }] });
  expect(await admit(person(name, claims), more)).toBe(`${name}@example.org`);
  expect(user(name).role).toBe("reviewer");
});

test("a user stays with their account at the provider until they are deleted, and is refused while suspended or deleted", async () => {
  await admit(person("lee"));
  expect(await admit(person("lee", { email: "renamed@example.org" }))).toBe("lee@example.org");
  await expect(admit(person("lee", { sub: "successor" }))).rejects.toThrow("OtherAccount");
  await gatehouse.api("PATCH", "/users/lee@example.org", { status: "suspended" });
  await expect(admit(person("lee"))).rejects.toThrow("AccessDenied");
  await gatehouse.api("DELETE", "/users/lee@example.org");
  for (const claims of [person("lee"), person("lee", { sub: "successor" })])
    await expect(admit(claims)).rejects.toThrow("AccessDenied");
  await gatehouse.api("POST", "/users", { id: "lee@example.org" });
  expect(await admit(person("lee", { sub: "successor" }))).toBe("lee@example.org");
});
