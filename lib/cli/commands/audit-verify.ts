import type { Command } from "./command";

export const auditVerify: Command = {
  name: "audit verify",
  usage: "[FILE]",
  summary: "Check the audit's hash chain.",
  operands: { min: 0, max: 1 },
  async run({ instance }) {
    console.log(await (await instance()).send("POST", "/api/v1/audit/verify"));
    return 1;
  },
};
