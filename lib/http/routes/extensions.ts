import { resourceRoutes } from "@/lib/http/resource-routes";

export const extensionRoutes = [...resourceRoutes("extensions")];
