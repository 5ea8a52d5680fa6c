import { useCan } from "@/components/kit/shell/viewer";
import { SECTIONS, type SectionName } from "@/lib/contracts/config/document";
import type { CatalogToolView } from "@/lib/contracts/gateway/tools";
import { useList } from "./queries";

/** The names in a section of the configuration, to choose from. Empty while loading, and for a member. */
export function useNames(section: SectionName): string[] {
  const { data = [] } = useList<Record<string, string>>(`/${section.replace("_", "-")}`, { enabled: useCan("read") });
  return data.flatMap((item) => item[SECTIONS[section].key] ?? []).sort();
}

/** Every tool, including those withheld from clients. */
export const useCatalog = (server?: string) => useList<CatalogToolView>("/catalog", { query: { server } });
