import type { Audited } from "@/lib/audit";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Broker } from "@/lib/gateway/oauth";

export type RestParts = Audited & { readonly gateway: Gateway; readonly broker: Broker };
