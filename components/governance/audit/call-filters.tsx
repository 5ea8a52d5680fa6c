import { CalendarRange, X } from "lucide-react";
import { useSearchParams } from "next/navigation";
import { Popover } from "radix-ui";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { setUrlParams } from "@/components/kit/data/url-state";
import { fromLocalInput, toLocalInput } from "@/components/kit/form/text-field";
import { Badge } from "@/components/kit/ui/badge";
import { Button } from "@/components/kit/ui/button";
import { codeOptions, humanize } from "@/components/kit/ui/format";
import { Input, Select } from "@/components/kit/ui/input";
import { SearchInput } from "@/components/kit/ui/search-input";
import { callFilterSchema, HOOK_MARKS, OUTCOMES, type CallFilter } from "@/lib/contracts/audit";

type FilterText = Partial<Record<keyof CallFilter, string>>;

const KEYS = callFilterSchema.keyof().options;
const RECENT_HOURS = { "Last hour": 1, "Last 24 hours": 24, "Last 7 days": 168, "Last 30 days": 720 };

/** The URL's filters, under the API's own names. */
export function useCallFilter(): FilterText {
  const params = useSearchParams();
  return Object.fromEntries(KEYS.flatMap((key) => (params.get(key) ? [[key, params.get(key)]] : [])));
}

function showRecent(hours: number) {
  setUrlParams({ since: new Date(Date.now() - hours * 3_600_000).toISOString(), until: null });
}

function TimeFilter({ since, until }: FilterText) {
  const short = (time: string) =>
    new Date(time).toLocaleString(undefined, { month: "short", day: "numeric", hour: "numeric", minute: "numeric" });
  const summary = [since && `From ${short(since)}`, until && `${since ? "to" : "Until"} ${short(until)}`]
    .filter(Boolean)
    .join(" ");
  return (
    <Popover.Root>
      <Popover.Trigger asChild>
        <Button icon={CalendarRange} className="min-w-0">
          <span className="truncate font-normal">{summary || "Any time"}</span>
        </Button>
      </Popover.Trigger>
      <Popover.Content
        aria-label="Time range"
        sideOffset={4}
        collisionPadding={8}
        className="z-20 flex w-64 flex-col gap-3 rounded-lg border bg-surface p-3 shadow-lg"
      >
        <div className="grid grid-cols-2 gap-1.5">
          {Object.entries(RECENT_HOURS).map(([label, hours]) => (
            <Popover.Close key={label} asChild>
              <Button size="sm" onClick={() => showRecent(hours)}>
                {label}
              </Button>
            </Popover.Close>
          ))}
        </div>
        {Object.entries({ since, until }).map(([key, time]) => (
          <label key={key} className="space-y-1">
            <span className="block font-medium">{humanize(key)}</span>
            <Input
              type="datetime-local"
              max="9999-12-31T23:59"
              defaultValue={toLocalInput(time)}
              onChange={(event) => setUrlParams({ [key]: fromLocalInput(event.target.value) })}
            />
          </label>
        ))}
      </Popover.Content>
    </Popover.Root>
  );
}

export function CallFilters() {
  const filter = useCallFilter();
  const tools = useCatalog().data?.map((tool) => tool.name) ?? [];
  const bind = (key: keyof CallFilter) => ({
    value: filter[key] ?? "",
    onChange: (text: string) => setUrlParams({ [key]: text }),
  });
  return (
    <div role="search" className="grid grid-cols-2 items-center gap-2 sm:flex sm:flex-wrap">
      <SearchInput label="Tool" suggestions={tools} className="sm:w-44" {...bind("tool")} />
      <SearchInput label="User" suggestions={useNames("users")} className="sm:w-44" {...bind("user")} />
      <Select aria-label="Outcome" placeholder="Any outcome" options={codeOptions(OUTCOMES)} {...bind("outcome")} />
      <Select
        aria-label="Hook"
        placeholder="Any hook"
        options={useNames("hooks")}
        className="sm:w-36"
        {...bind("hook")}
      />
      <Select
        aria-label="Hook status"
        placeholder="Any hook status"
        options={codeOptions(HOOK_MARKS)}
        {...bind("status")}
      />
      <TimeFilter {...filter} />
      {filter.unknown_tool && (
        <Badge tone="accent">{filter.unknown_tool === "false" ? "Known" : "Unknown"} tools</Badge>
      )}
      {filter.run && <Badge tone="accent">Run {filter.run}</Badge>}
      {Object.keys(filter).length > 0 && (
        <Button
          variant="ghost"
          icon={X}
          onClick={() => setUrlParams(Object.fromEntries(KEYS.map((key) => [key, null])))}
        >
          Clear
        </Button>
      )}
    </div>
  );
}
