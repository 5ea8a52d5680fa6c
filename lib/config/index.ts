// Owns the configuration: the document and its imports, the snapshot that calls read, and the one way to change it.
import type { Platform } from "@/lib/platform";
import type { ConfigStore } from "./store";

/** What a feature that reads or changes the configuration is started with. */
export interface Configured extends Platform {
  readonly config: ConfigStore;
}
