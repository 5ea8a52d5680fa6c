import { resourceRoutes } from "@/lib/http/resource-routes";

export const oauthRoutes = [...resourceRoutes("oauth_providers")];
