import { z } from "zod";
import { TextField } from "@/components/kit/form/text-field";
import { passwordSchema } from "@/lib/contracts/identity";

export const newPasswordSchema = z
  .object({ password: passwordSchema, repeated: z.string() })
  .refine(({ password, repeated }) => password === repeated, { path: ["repeated"], error: "The two passwords differ" });

export function NewPasswordFields() {
  return (
    <>
      <TextField
        name="password"
        label="New password"
        type="password"
        autoComplete="new-password"
        help="At least 12 characters."
      />
      <TextField name="repeated" label="Repeat password" type="password" autoComplete="new-password" />
    </>
  );
}
