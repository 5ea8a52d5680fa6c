import { useList } from "@/components/data/queries";
import type { CatalogEntry } from "@/lib/contracts/tool-catalogs";

/** The tools of one fetched catalog, or of all. */
export const useCatalogEntries = (catalog?: string) =>
  useList<CatalogEntry>("/tool-catalog-entries", { query: { catalog }, refetchOnWindowFocus: false });
