import { createContext, use } from "react";
import type { Me } from "@/lib/contracts/identity";
import { can, type Permission } from "@/lib/contracts/identity/permissions";

export const ViewerContext = createContext<Me | null>(null);

export function useMe(): Me {
  const me = use(ViewerContext);
  if (!me) throw new Error("useMe works only on pages under /settings");
  return me;
}

export const useCan = (permission: Permission) => can(useMe().role, permission);
