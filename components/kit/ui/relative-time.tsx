import { useSyncExternalStore } from "react";
import { formatTime } from "./format";

const UNITS = [
  ["year", 31_536_000],
  ["month", 2_592_000],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
] as const;
const formatter = new Intl.RelativeTimeFormat("en", { style: "narrow" });

function describe(time: string): string {
  const seconds = (Date.parse(time) - Date.now()) / 1000;
  const unit = UNITS.find(([, length]) => Math.abs(seconds) >= length);
  if (unit) return formatter.format(Math.trunc(seconds / unit[1]), unit[0]);
  return seconds > 5 ? "in under a minute" : "just now";
}

function onTick(listener: () => void) {
  const timer = setInterval(listener, 20_000);
  return () => clearInterval(timer);
}

export function RelativeTime({ time }: { time: string }) {
  const text = useSyncExternalStore(
    onTick,
    () => describe(time),
    () => "",
  );
  return (
    <time dateTime={time} title={text && formatTime(time)} className="whitespace-nowrap text-muted tabular-nums">
      {text}
    </time>
  );
}
