import { resourceRoutes } from "@/lib/http/resource-routes";

export const toolCatalogRoutes = [...resourceRoutes("tool_catalogs")];
