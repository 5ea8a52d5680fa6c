import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "@playwright/test";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function findChromium() {
  const onPath = (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => NAMES.map((name) => path.join(folder, name)));
  return [...onPath, chromium.executablePath()].find(existsSync);
}

/** GATEHOUSE_CHROMIUM, else one on PATH, else one installed now: by the system's packages if we may, else by Playwright. */
export function ensureChromium(): string {
  const found = process.env.GATEHOUSE_CHROMIUM || findChromium();
  if (found) return found;

  const run = (command: string) => spawnSync(command, { shell: true, stdio: "inherit" }).status === 0;
  const sudo = process.getuid?.() === 0 ? "" : "sudo -n ";
  const fromSystem = `${sudo}apt-get update -qq && ${sudo}env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium`;
  if (!run(fromSystem)) run("npx playwright install chromium");

  const installed = findChromium();
  if (!installed) throw new Error("No Chromium could be installed: put one on PATH, or name it in GATEHOUSE_CHROMIUM");
  return installed;
}
