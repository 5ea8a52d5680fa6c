import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { itemPath, withQuery, type Query } from "@/components/kit/data/api-client";

export const pageLink = (page: "automations" | "webhooks" | "audit" | "approvals", query: Query) =>
  withQuery(`${GOVERNANCE}/${page}`, query);

export const automationPath = (name: string, rest = "") => itemPath("/automations", name) + rest;
