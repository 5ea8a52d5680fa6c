import { useSearchParams } from "next/navigation";

/** Changes query parameters in place, without a request. An empty value removes its parameter. */
export function setUrlParams(changes: Record<string, string | null | undefined>): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  history.replaceState(null, "", url);
}

/** State that lives in a query parameter, so that a link or a reload shows the same view. */
export function useUrlParam(name: string, fallback = "") {
  const value = useSearchParams().get(name) || fallback;
  return [value, (next: string | null) => setUrlParams({ [name]: next === fallback ? null : next })] as const;
}

/** The side panel's subject: `?open=ID` for a row (with `&view=TAB`), `?new=1` or `?new=TEMPLATE` for a new one. */
export function useOpenRow() {
  const params = useSearchParams();
  return {
    openId: params.get("open"),
    creating: params.get("new"),
    open: (id: string, view?: string) => setUrlParams({ open: id, new: null, view }),
    create: (template = "1") => setUrlParams({ open: null, new: template, view: null }),
    close: () => setUrlParams({ open: null, new: null, view: null }),
  };
}
