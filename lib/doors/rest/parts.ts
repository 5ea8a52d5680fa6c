import type { Configured } from "@/lib/config";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Broker } from "@/lib/gateway/oauth";

export type RestParts = Configured & { readonly gateway: Gateway; readonly broker: Broker };
