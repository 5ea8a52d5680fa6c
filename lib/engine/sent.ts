import type { JsonObject } from "@/lib/contracts/json";

/** What a client sends a server besides the arguments. */
export type AlsoSent = {
  readonly _meta?: JsonObject;
  /** To the server's questions, under their keys. */
  readonly answers?: JsonObject;
};

/** All that a server is sent. */
export interface Sent {
  readonly input: JsonObject;
  readonly alsoSent?: AlsoSent;
}
