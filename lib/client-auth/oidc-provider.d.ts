// The package's entry point prints a warning on Node 20, and keeps its AsyncLocalStorage to itself.
declare module "oidc-provider/lib/provider.js" {
  export { Provider } from "oidc-provider";
}

declare module "oidc-provider/lib/helpers/errors.js" {
  import type { errors } from "oidc-provider";
  export const AccessDenied: typeof errors.AccessDenied;
  export const InvalidGrant: typeof errors.InvalidGrant;
  export const InvalidTarget: typeof errors.InvalidTarget;
}

declare module "oidc-provider/lib/helpers/als.js" {
  const storage: import("node:async_hooks").AsyncLocalStorage<unknown>;
  export default storage;
}
