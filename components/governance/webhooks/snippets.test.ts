import { execFile, spawnSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, test } from "vitest";
import { addAutomation, SECRET, startTarget } from "@/lib/testing/automations";
import { startGatehouse } from "@/lib/testing/gatehouse";
import { snippetsFor } from "./snippets";

const RUNNERS = {
  curl: ["sh", "-c"],
  Node: [process.execPath, "--input-type=module", "-e"],
  Python: ["python3", "-c"],
};
const cwd = mkdtempSync(path.join(tmpdir(), "gatehouse-snippets-"));
const urls = {};
let gatehouse, sender;

beforeAll(async () => {
  [gatehouse, sender] = await Promise.all([startGatehouse(), startTarget()]);
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  writeFileSync(path.join(cwd, "private_key.pem"), privateKey.export({ type: "pkcs8", format: "pem" }));
  sender.routes["/"] = (response) =>
    response.end(JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "one" }] }));
  urls.hmac = (await addAutomation(gatehouse)).url;
  urls.jwt = (
    await addAutomation(gatehouse, [], { trigger: { type: "webhook", auth: "jwt", jwks_url: sender.origin } })
  ).url;
});
afterAll(async () => {
  await Promise.all([gatehouse.stop(), sender.stop()]);
  rmSync(cwd, { recursive: true });
});

const cases = ["hmac", "jwt"]
  .flatMap((auth) => Object.keys(RUNNERS).map((language) => [language, auth]))
  // That one needs PyJWT, which npm cannot install.
  .filter(([language, auth]) => language !== "Python" || auth !== "jwt");

test.concurrent.for(cases)("the %s snippet for %s is accepted", async ([language, auth], { expect, skip }) => {
  const env = {
    PATH: process.env.PATH,
    WEBHOOK_SECRET: SECRET,
    WEBHOOK_KID: "one",
  };
  if (language === "Python") skip(spawnSync("python3", ["--version"], { env }).status !== 0, "Python is not installed");
  const { text } = snippetsFor({ url: urls[auth], baseUrl: gatehouse.url, jwt: auth === "jwt" }).find(
    ({ label }) => label === language,
  );
  const [command, ...args] = RUNNERS[language];
  const { stdout } = await promisify(execFile)(command, [...args, text], { cwd, env });
  expect(JSON.parse(stdout)).toMatchObject({ triggered: true });
});
