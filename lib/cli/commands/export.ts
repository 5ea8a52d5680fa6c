import type { Command } from "./command";

export const exportConfig: Command = {
  name: "export",
  usage: "[--json]",
  summary: "Print the configuration document as YAML, without its secrets.",
  operands: { min: 0, max: 0 },
  flags: { json: { type: "boolean" } },
  async run({ flags, instance }) {
    const text = await (await instance()).send("GET", `/api/v1/config?format=${flags.json ? "json" : "yaml"}`);
    process.stdout.write(text.endsWith("\n") ? text : `${text}\n`);
    return 0;
  },
};
