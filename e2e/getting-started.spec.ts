import { expect, test } from "@playwright/test";
import { spawn } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { freePort } from "@/lib/platform/free-port";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";

/** Each `sh` block, with the `text` block that follows it as what it must print. */
function stepsIn(guide) {
  const blocks = [...guide.matchAll(/```(sh|text)\n(.*?)```/gs)];
  return blocks.flatMap(([, language, command], index) => {
    const [, nextLanguage, printed] = blocks[index + 1] ?? [];
    return language === "sh" ? [{ command, printed: nextLanguage === "text" ? printed.trim() : "" }] : [];
  });
}

/** In the guide, … stands for any text. */
const patternOf = (printed) => new RegExp(printed.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", "[^]*"));

test("the guide's commands, typed into one shell, print what it says", async ({ request }) => {
  test.setTimeout(180_000);
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-guide-"));
  const port = String(await freePort());
  const guide = readFileSync(path.join(PACKAGE_ROOT, "docs/getting-started.md"), "utf8")
    .replaceAll("localhost:3000", `localhost:${port}`)
    .replaceAll("/tmp/gatehouse-guide", path.join(folder, "files"));
  const steps = stepsIn(guide);
  const entriesBefore = readdirSync(PACKAGE_ROOT);

  const env = { PATH: process.env.PATH, HOME: process.env.HOME, PORT: port, GATEHOUSE_DATA_DIR: `${folder}/data` };
  const shell = spawn("bash", ["-e"], { cwd: PACKAGE_ROOT, env, detached: true });
  let output = "";
  for (const stream of [shell.stdout, shell.stderr]) stream.on("data", (chunk) => (output += chunk));
  const type = async ({ command, printed }) => {
    output = "";
    shell.stdin.write(`${command}echo "step done"\n`);
    await expect.poll(() => output, { message: command, timeout: 60_000 }).toContain("step done");
    await expect.poll(() => output, { message: command, timeout: 60_000 }).toMatch(patternOf(printed));
  };

  try {
    expect(steps.filter(({ printed }) => printed).length).toBeGreaterThan(8);
    for (const step of steps.slice(0, -1)) await type(step);
    expect(await (await request.get(`http://localhost:${port}/robots.txt`)).text()).toContain("Disallow: /");
    expect((await request.get(`http://localhost:${port}/icon.svg`)).headers()["content-type"]).toBe("image/svg+xml");
    await type(steps.at(-1));
    await expect(request.get(`http://localhost:${port}/api/health`)).rejects.toThrow("ECONNREFUSED");
    expect(
      readdirSync(PACKAGE_ROOT).filter((name) => !entriesBefore.includes(name) && name !== "test-results"),
    ).toEqual([]);
  } finally {
    try {
      process.kill(-shell.pid, "SIGKILL");
    } catch {
      // A command failed, and the shell has ended with all that it started.
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
});
