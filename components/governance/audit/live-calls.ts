import { useEffect, useEffectEvent, type RefObject } from "react";
import { useApi, usePages } from "@/components/kit/data/queries";
import type { Query } from "@/components/kit/data/api-client";
import type { CallRecord } from "@/lib/contracts/audit";
import type { Page } from "@/lib/contracts";

export const LIVE_WINDOW = 50;

function isBeingRead(table: HTMLElement | null): boolean {
  if (!table?.querySelector("table")) return false;
  return (
    table.matches(":hover, :focus-within") ||
    table.getBoundingClientRect().top < 0 ||
    !!document.querySelector('[role="dialog"]')
  );
}

/** The calls that match. In live mode new ones come in by themselves, except while `table` is being read. */
export function useLiveCalls(filter: Query, live: boolean, table: RefObject<HTMLElement | null>) {
  const calls = usePages<CallRecord>("/audit/calls", { query: filter, refetchOnWindowFocus: false });
  const newest = useApi<Page<CallRecord>>("/audit/calls", {
    query: { ...filter, limit: LIVE_WINDOW },
    enabled: live,
    refetchInterval: 2000,
  });

  const shown = new Map(calls.data?.map((call) => [call.id, call.outcome]));
  const ahead = live && calls.data && newest.dataUpdatedAt > calls.dataUpdatedAt;
  const waiting = ahead ? (newest.data?.items.filter((call) => shown.get(call.id) !== call.outcome).length ?? 0) : 0;

  const catchUp = useEffectEvent(() => {
    if (waiting > 0 && !calls.isFetching && !isBeingRead(table.current)) void calls.refetch();
  });
  useEffect(() => catchUp(), [newest.dataUpdatedAt]);

  return { calls, waiting, stalled: live && newest.isError };
}
