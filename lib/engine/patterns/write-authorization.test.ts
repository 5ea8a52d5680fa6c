import { expect, test } from "vitest";
import { runPre, toolOf } from "@/lib/testing/engine";

const refusalAt = (time, options, classification = "WRITE") =>
  runPre("write_authorization", {}, options, { time: Date.parse(time), tool: toolOf({ classification }) }).refusal;

test("without hours, the listed classifications are always denied", () => {
  const denied = (options) =>
    ["READ", "WRITE", "DESTRUCTIVE", "SENSITIVE", "DANGEROUS"].filter((kind) =>
      refusalAt("2026-03-11T12:00Z", options, kind),
    );
  expect(denied({})).toEqual(["WRITE", "DESTRUCTIVE", "DANGEROUS"]);
  expect(denied({ blocked_classifications: ["SENSITIVE"] })).toEqual(["SENSITIVE"]);
});

const newYork = { timezone: "America/New_York" };
const fridayNight = { timezone: "Europe/London", start: "22:00", end: "06:00", days: ["fri"] };
const saturdayNight = { ...fridayNight, days: ["sat"] };

test.each([
  ["the first minute", newYork, "2026-03-06T14:00:00Z", true],
  ["just before it", newYork, "2026-03-06T13:59:59Z", false],
  ["the last second", newYork, "2026-03-06T21:59:59Z", true],
  ["the end", newYork, "2026-03-06T22:00:00Z", false],
  ["a Saturday", newYork, "2026-03-07T15:00:00Z", false],
  ["09:00 after the clocks went forward", newYork, "2026-03-09T13:00:00Z", true],
  ["17:00 after the clocks went forward", newYork, "2026-03-09T21:00:00Z", false],
  ["Monday in a zone where UTC is still on Sunday", { timezone: "Pacific/Auckland" }, "2026-03-08T21:00:00Z", true],
  ["a zone with a 45-minute offset", { timezone: "Asia/Kathmandu" }, "2026-03-09T03:15:00Z", true],
  ["Friday night", fridayNight, "2026-03-06T23:00:00Z", true],
  ["midnight of Friday night", fridayNight, "2026-03-07T00:00:00Z", true],
  ["the small hours of Saturday", fridayNight, "2026-03-07T05:59:00Z", true],
  ["the small hours of Friday", fridayNight, "2026-03-06T03:00:00Z", false],
  ["Saturday night", fridayNight, "2026-03-07T23:00:00Z", false],
  ["the small hours of Monday", { ...fridayNight, days: ["sun"] }, "2026-03-09T01:00:00Z", true],
  ["the end of a night that lost an hour", saturdayNight, "2026-03-29T05:00:00Z", false],
  ["the end of a night that gained an hour", saturdayNight, "2026-10-25T05:59:00Z", true],
  ["the last minute of a whole day", { start: "00:00", end: "24:00" }, "2026-03-06T23:59:00Z", true],
])("%s", (_name, business_hours, time, allowed) => {
  expect(refusalAt(time, { business_hours }) === undefined).toBe(allowed);
});

test("the client is told the hours", () => {
  expect(refusalAt("2026-03-07T12:00Z", { business_hours: fridayNight }).reason).toBe(
    "WRITE tools are allowed only from 22:00 to 06:00 (Europe/London) on fri",
  );
});
