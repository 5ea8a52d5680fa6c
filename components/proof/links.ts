import { GOVERNANCE } from "@/components/shell/navigation";
import { withQuery, type Query } from "@/lib/api-client";

export const auditUrl = (query: Query) => withQuery(`${GOVERNANCE}/audit`, query);

export const testsUrl = (open?: string) => withQuery(`${GOVERNANCE}/hooks`, { tab: "tests", open });
