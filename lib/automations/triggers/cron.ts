import { Cron } from "croner";
import { oncePer } from "@/lib/config/snapshot";
import type { Trigger } from "@/lib/contracts/automations";

type Schedule = Extract<Trigger, { type: "schedule" }>;

const cronOf = oncePer(({ cron, timezone }: Schedule) => {
  // The library would take a date for a schedule that fires once.
  if (cron.includes(":")) throw new Error("Give five fields, such as 0 9 * * mon-fri");
  return new Cron(cron, { timezone });
});

export const nextTick = (schedule: Schedule, after: number) => cronOf(schedule).nextRun(new Date(after)) ?? undefined;

export const lastTick = (schedule: Schedule, now: number) => cronOf(schedule).previousRuns(1, new Date(now))[0];
