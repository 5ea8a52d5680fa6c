import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Cipher } from "./crypto";
import { ENCRYPTED_COLUMNS } from "./encrypted-columns";

const sources = readdirSync("lib", { recursive: true, encoding: "utf8" })
  .filter((file) => /(?<!\.test)\.ts$/.test(file) && !/^(testing|sdk|platform\/generated)\//.test(file))
  .map((file) => ({ file, text: readFileSync(`lib/${file}`, "utf8") }));

test("every file that encrypts is listed with its column, so that a rotation reaches it", () => {
  const encrypting = sources.filter(({ text }) => /\.encrypt\(/.test(text)).map(({ file }) => file);
  const listed = ["platform/crypto.ts", "platform/data-key.ts", ...Object.values(ENCRYPTED_COLUMNS).flat()];
  expect(new Set(encrypting)).toEqual(new Set(listed));
});

test("every derived key has had thought given to its rotation", () => {
  const afterRotation = {
    "stored secrets": "What it encrypted is wrapped, and opens with the retired key",
    "access tokens": "Refused. Clients renew them",
    "authorization cookies": "Refused. A consent that was open starts again",
    "session cookies": "Refused. People sign in again",
    "audit seals": "Signed again",
    "audit receipts": "Sealed first, then refused",
    "approval subjects": "Also looked up under the retired keys",
    "delivery bodies": "Also looked up under the retired keys",
    "automation definitions": "Runs keep the id that they have",
    "callers' names at servers": "Each user gets a new name",
    tokens: "Values get new tokens. The old ones are stored, and are restored until they expire",
  };
  const purposes = sources.flatMap(({ text }) =>
    [...text.matchAll(/\.deriveKey\(\s*(.*?)\s*\)/gs)].map(([, name]) => name),
  );
  expect(new Set(purposes)).toEqual(new Set(Object.keys(afterRotation).map((purpose) => `"${purpose}"`)));
});

test("a value opens through any number of rotations, wrapped or not, and only in its own place", () => {
  const after = (root, ...before) =>
    new Cipher(
      root,
      before.map((old) => ({ cipher: new Cipher(old), time: "", lastSeals: {} })),
    );
  const [first, second, third] = [after("1"), after("2", "1"), after("3", "1", "2")];
  const stored = first.encrypt("kept", "here");
  const once = second.rewrap(stored, first);
  const twice = third.rewrap(once, second);
  expect([third.decrypt(stored, "here"), third.decrypt(twice, "here"), twice.length]).toEqual([
    "kept",
    "kept",
    once.length,
  ]);
  expect(() => third.decrypt(twice, "there")).toThrow();
  for (const value of [twice, third.encrypt("new", "here")])
    for (const old of [first, second]) expect(() => old.decrypt(value, "here")).toThrow();
});
