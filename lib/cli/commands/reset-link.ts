import type { PasswordLink } from "@/lib/contracts/identity";
import type { Command } from "./command";

export const resetLink: Command = {
  name: "admin reset-link",
  usage: "EMAIL",
  summary: "Print a one-time link with which that user chooses a new password.",
  operands: { min: 1, max: 1 },
  async run({ operands: [email = ""], instance }) {
    const answer = await (await instance()).send("POST", `/api/v1/users/${encodeURIComponent(email)}/password-link`);
    console.log((JSON.parse(answer) as PasswordLink).url);
    return 0;
  },
};
