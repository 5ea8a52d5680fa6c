import type { ReactNode } from "react";
import { Button } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";

export interface Loadable<Data> {
  data: Data | undefined;
  error: Error | null;
  isFetching: boolean;
  refetch: () => unknown;
}

export function Skeleton() {
  return (
    <div role="status" aria-label="Loading" className="space-y-2 motion-safe:animate-pulse">
      {["opacity-100", "opacity-70", "opacity-40"].map((fade) => (
        <div key={fade} className={`h-10 rounded-lg bg-hover ${fade}`} />
      ))}
    </div>
  );
}

/** A query's loading and error states. Data that was already shown stays when a later read fails. */
export function QueryView<Data>({ query, children }: { query: Loadable<Data>; children: (data: Data) => ReactNode }) {
  const { data, error } = query;
  const retry = (
    <Button size="sm" busy={query.isFetching} onClick={() => query.refetch()}>
      Try again
    </Button>
  );
  return (
    <>
      {error && (
        <Notice
          tone="danger"
          title={data === undefined ? "Could not load this" : "This may be out of date"}
          action={retry}
        >
          {error.message}
        </Notice>
      )}
      {data === undefined ? !error && <Skeleton /> : children(data)}
    </>
  );
}

export function LoadMore({
  query,
}: {
  query: { hasNextPage: boolean; isFetchingNextPage: boolean; fetchNextPage: () => unknown };
}) {
  if (!query.hasNextPage) return null;
  return (
    <Button className="self-center" busy={query.isFetchingNextPage} onClick={() => query.fetchNextPage()}>
      Load older
    </Button>
  );
}
