import { resourceRoutes } from "@/lib/http/resource-routes";

export const proofRoutes = [...resourceRoutes("tests")];
