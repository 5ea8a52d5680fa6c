import { useInfiniteQuery, useMutation, useQuery, useQueryClient } from "@tanstack/react-query";
import { toast } from "sonner";
import { api, type Query } from "./api-client";
import type { Page } from "@/lib/contracts";

interface ReadOptions {
  query?: Query;
  enabled?: boolean;
  refetchOnWindowFocus?: boolean;
  refetchInterval?: number | false;
}

/** One GET of the admin API. */
export function useApi<Result>(path: string, { query, ...options }: ReadOptions = {}) {
  return useQuery({
    queryKey: [path, "one", query],
    queryFn: ({ signal }) => api.get<Result>(path, { query, signal }),
    ...options,
  });
}

/** All items of a list, such as the hooks or the servers. */
export function useList<Item>(path: string, { query, ...options }: ReadOptions = {}) {
  return useQuery({
    queryKey: [path, "all", query],
    queryFn: ({ signal }) => api.all<Item>(path, { query, signal }),
    ...options,
  });
}

/** A log, a page at a time. `data` is the items so far; `LoadMore` fetches the next page. */
export function usePages<Item>(path: string, { query, ...options }: ReadOptions = {}) {
  return useInfiniteQuery({
    queryKey: [path, "pages", query],
    queryFn: ({ signal, pageParam }) =>
      api.get<Page<Item>>(path, { query: { limit: 50, ...query, cursor: pageParam }, signal }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next_cursor,
    select: ({ pages }) => pages.flatMap((page) => page.items),
    ...options,
  });
}

/** Reads again all that is on screen. Resources refer to each other, so one change can show anywhere. */
export function useRefresh() {
  const client = useQueryClient();
  return () => client.invalidateQueries();
}

/** A write outside a form. It refreshes the page's data, and toasts a failure unless the caller shows it. */
export function useAction<Result, Input = void>(
  action: (input: Input) => Promise<Result>,
  { success, inlineError }: { success?: string; inlineError?: boolean } = {},
) {
  const refresh = useRefresh();
  return useMutation({
    mutationFn: (input: Input) => action(input),
    onSuccess: () => void (success && toast.success(success)),
    onError: (error) => void (inlineError || toast.error(error.message)),
    onSettled: refresh,
  });
}
