import type { Core } from "@/lib/core";
import type { Gateway } from "@/lib/gateway/call/gateway";
import type { Broker } from "@/lib/gateway/oauth";

export type RestParts = Core & { readonly gateway: Gateway; readonly broker: Broker };
