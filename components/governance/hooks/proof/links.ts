import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { withQuery, type Query } from "@/components/kit/data/api-client";

export const auditUrl = (query: Query) => withQuery(`${GOVERNANCE}/audit`, query);

export const testsUrl = (open?: string) => withQuery(`${GOVERNANCE}/hooks`, { tab: "tests", open });
