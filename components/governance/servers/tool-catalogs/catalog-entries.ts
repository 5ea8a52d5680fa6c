import { useList } from "@/components/kit/data/queries";
import type { CatalogEntry } from "@/lib/contracts/hooks/tool-catalogs";

/** The tools of one fetched catalog, or of all. */
export const useCatalogEntries = (catalog?: string) =>
  useList<CatalogEntry>("/tool-catalog-entries", { query: { catalog }, refetchOnWindowFocus: false });
