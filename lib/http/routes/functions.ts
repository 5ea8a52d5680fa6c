import { resourceRoutes } from "@/lib/http/resource-routes";

export const functionRoutes = [...resourceRoutes("functions")];
