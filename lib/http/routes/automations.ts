import { resourceRoutes } from "@/lib/http/resource-routes";

export const automationRoutes = [...resourceRoutes("automations")];
