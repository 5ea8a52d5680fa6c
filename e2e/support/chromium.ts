import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "@playwright/test";

// The headless shell is the same engine without a window's toolbars, which each test would otherwise start anew.
const NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  return [...onPath, chromium.executablePath()].find(existsSync);
}

/** GATEHOUSE_CHROMIUM, else one on PATH, else one installed now: by the system's packages if we may, else by Playwright. */
export function ensureChromium(): string {
  const found = process.env.GATEHOUSE_CHROMIUM || findChromium();
  if (found) return found;

  const run = (command: string) => spawnSync(command, { shell: true, stdio: "inherit" }).status === 0;
  const sudo = process.getuid?.() === 0 ? "" : "sudo -n ";
  const install = (name: string) =>
    run(`${sudo}env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends ${name}`);
  const isFromSystem = run(`${sudo}apt-get update -qq`) && ["chromium-headless-shell", "chromium"].some(install);
  if (!isFromSystem) run("npx playwright install chromium");

  const installed = findChromium();
  if (!installed) throw new Error("No Chromium could be installed: put one on PATH, or name it in GATEHOUSE_CHROMIUM");
  return installed;
}
