import { z } from "zod";
import { classificationSchema } from "@/lib/contracts/gateway/tools";

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;

function isTimeZone(timeZone: string): boolean {
  // Newer runtimes also take offsets such as +02:00, which older replicas would refuse.
  if (!/^[A-Za-z]/.test(timeZone)) return false;
  try {
    new Intl.DateTimeFormat("en-US", { timeZone });
    return true;
  } catch {
    return false;
  }
}

const businessHoursSchema = z
  .strictObject({
    timezone: z
      .string()
      .trim()
      .refine(isTimeZone, "Unknown time zone. Use an IANA name such as Europe/London")
      .default("UTC")
      .describe("An IANA name such as Europe/London. Its clock changes are followed."),
    start: z
      .string()
      .regex(/^([01]\d|2[0-3]):[0-5]\d$/, "Use a 24-hour time such as 09:00")
      .default("09:00")
      .describe("The first minute in which the tools are allowed."),
    end: z
      .string()
      .regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, "Use a 24-hour time such as 17:00")
      .default("17:00")
      .describe("The first minute in which they are denied again. Before the start, the window runs overnight."),
    days: z
      .array(z.enum(WEEKDAYS))
      .min(1, "Choose at least one day")
      .default(["mon", "tue", "wed", "thu", "fri"])
      .describe("An overnight window belongs to the day on which it starts."),
  })
  .refine(({ start, end }) => start !== end, {
    path: ["end"],
    message: "The end must differ from the start. For whole days, use 00:00 to 24:00",
  });
export type BusinessHours = z.infer<typeof businessHoursSchema>;

export const writeAuthorizationSchema = z.strictObject({
  blocked_classifications: z
    .array(classificationSchema)
    .min(1, "Choose at least one classification")
    .default(["WRITE", "DESTRUCTIVE", "DANGEROUS"])
    .describe("Calls to tools with these classifications are denied."),
  business_hours: businessHoursSchema
    .nullish()
    .describe("Inside these hours the tools are allowed. Without them, they are always denied."),
});
export type WriteAuthorizationOptions = z.infer<typeof writeAuthorizationSchema>;
