import { originsOf } from "@/lib/config/secret-moves";
import type { SectionRules } from "@/lib/config/section-rules";
import { toolCatalogStatusSchema, type ToolCatalog } from "@/lib/contracts/hooks/tool-catalogs";
import { urlProblem } from "@/lib/platform/addresses";

export function toolCatalogRules(): SectionRules<ToolCatalog> {
  return {
    secrets: ["api_key"],
    receiversOf: ({ url }) => originsOf(url),
    readOnly: toolCatalogStatusSchema.keyof().options,
    // The key must not follow the name to another host.
    keepsSecrets: ({ url }, previous) =>
      typeof url === "string" && URL.canParse(url) && new URL(url).origin === new URL(previous.url).origin,
    check({ url }) {
      const problem = urlProblem(url);
      return problem ? [{ path: "url", message: problem }] : [];
    },
    async onSave({ transaction, before, after }) {
      if (before?.url === after?.url) return;
      await transaction.toolCatalogListing.deleteMany({ where: { name: (after ?? before)?.name ?? "" } });
    },
  };
}
