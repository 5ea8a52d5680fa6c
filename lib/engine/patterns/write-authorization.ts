import {
  WEEKDAYS,
  type BusinessHours,
  type WriteAuthorizationOptions,
} from "@/lib/contracts/hooks/patterns/write-authorization";
import type { HookHandler } from "@/lib/engine";

const MINUTE_MS = 60_000;

export function writeAuthorization({
  blocked_classifications,
  business_hours: hours,
}: WriteAuthorizationOptions): HookHandler {
  const isOpenAt = hours ? compileHours(hours) : () => false;
  const rule = hours
    ? `are allowed only from ${hours.start} to ${hours.end} (${hours.timezone}) on ${hours.days.join(", ")}`
    : "are not allowed";
  return {
    pre({ tool: { classification }, time }) {
      if (!blocked_classifications.includes(classification) || isOpenAt(time)) return { action: "allow" };
      return { action: "deny", reason: `${classification} tools ${rule}` };
    },
  };
}

/** Goes by what a wall clock in the zone shows, which is right on the days when it changes too. */
function compileHours({ timezone, start, end, days }: BusinessHours): (time: number) => boolean {
  const wallClock = new Intl.DateTimeFormat("en-US", {
    timeZone: timezone,
    weekday: "short",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  });
  const openDays = new Set(days.map((day) => WEEKDAYS.indexOf(day)));

  function isOpenAt(time: number): boolean {
    const parts = Object.fromEntries(wallClock.formatToParts(time).map(({ type, value }) => [type, value]));
    const today = WEEKDAYS.findIndex((day) => day === parts.weekday?.toLowerCase());
    const now = `${parts.hour}:${parts.minute}`;
    if (start < end) return openDays.has(today) && now >= start && now < end;
    return now >= start ? openDays.has(today) : now < end && openDays.has((today + 6) % 7);
  }

  let last = { minute: NaN, isOpen: false };
  return (time) => {
    const minute = Math.floor(time / MINUTE_MS);
    if (minute !== last.minute) last = { minute, isOpen: isOpenAt(time) };
    return last.isOpen;
  };
}
