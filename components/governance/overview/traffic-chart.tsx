import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from "recharts";
import { formatTime, humanize } from "@/components/kit/ui/format";
import { OUTCOMES } from "@/lib/contracts/audit";
import type { Overview, StatsRange } from "@/lib/contracts/audit/overview";
import { OUTCOME_COLOURS } from "./outcome-colours";

const AXIS = { tickLine: false, axisLine: false, tick: { fill: "var(--color-muted)", fontSize: 11 } };
const TOOLTIP = {
  background: "var(--color-surface)",
  border: "1px solid var(--color-line)",
  borderRadius: 8,
  fontSize: 12,
};
const compact = new Intl.NumberFormat("en", { notation: "compact" });

export default function TrafficChart({ series, range }: { series: Overview["series"]; range: StatsRange }) {
  const ticks = new Intl.DateTimeFormat(
    undefined,
    range.endsWith("h") ? { timeStyle: "short" } : { month: "short", day: "numeric" },
  );
  return (
    <BarChart
      responsive
      width="100%"
      height="100%"
      data={series}
      barCategoryGap="18%"
      aria-label="Calls by outcome over time"
    >
      <CartesianGrid vertical={false} stroke="var(--color-line)" />
      <XAxis {...AXIS} dataKey="time" minTickGap={48} tickFormatter={(time: string) => ticks.format(new Date(time))} />
      <YAxis {...AXIS} width={36} allowDecimals={false} tickFormatter={(count: number) => compact.format(count)} />
      <Tooltip
        isAnimationActive={false}
        cursor={{ fill: "var(--color-subtle)" }}
        contentStyle={TOOLTIP}
        itemStyle={{ color: "var(--color-muted)", padding: 0 }}
        labelFormatter={(time) => formatTime(String(time))}
      />
      {OUTCOMES.map((outcome) => (
        <Bar
          key={outcome}
          dataKey={`counts.${outcome}`}
          name={humanize(outcome)}
          stackId="calls"
          fill={OUTCOME_COLOURS[outcome]}
          isAnimationActive={false}
        />
      ))}
    </BarChart>
  );
}
