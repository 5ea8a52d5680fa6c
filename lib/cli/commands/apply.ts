import { readFile } from "node:fs/promises";
import { documentIn } from "@/lib/server/config-file";
import type { ApplyResult } from "@/lib/contracts/config/document";
import type { Command } from "./command";

const SIGNS = { create: "+", update: "~", delete: "-" };

export const apply: Command = {
  name: "apply",
  usage: "FILE [--dry-run]",
  summary: "Apply a configuration document, or show what it would change.",
  operands: { min: 1, max: 1 },
  flags: { "dry-run": { type: "boolean" } },
  async run({ settings, operands: [file = ""], flags, instance }) {
    const document = documentIn(await readFile(file), settings.environment);
    const dryRun = flags["dry-run"] === true;
    const answer = await (await instance()).send("PUT", `/api/v1/config?dry_run=${dryRun}`, document);
    const { changes, warnings, tests } = JSON.parse(answer) as ApplyResult;

    for (const { action, section, name, changed } of changes) {
      console.log(`${SIGNS[action]} ${section}: ${name}${changed.length > 0 ? ` (${changed.join(", ")})` : ""}`);
    }
    for (const warning of warnings) console.log(`Warning: ${warning}`);
    const failed = tests.filter((test) => !test.passed);
    for (const { name, message } of failed) console.log(`Test failed: ${name}: ${message}`);
    if (tests.length > 0) console.log(`${tests.length - failed.length} of ${tests.length} saved tests pass.`);

    const count = `${changes.length} ${changes.length === 1 ? "change" : "changes"}`;
    console.log(changes.length === 0 ? "No changes." : dryRun ? `Would make ${count}.` : `Made ${count}.`);
    return dryRun && failed.length > 0 ? 1 : 0;
  },
};
