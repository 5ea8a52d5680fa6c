import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import type { Api } from "@/lib/server/http/api";
import { installBridge, PAGE_URL_HEADER } from "./bridge";
import type { Runtime } from "./runtime";
import { fromWebRequest, toWebResponse } from "@/lib/server/http/web-adapter";
import { createAuthOptions } from "@/lib/identity/auth-options";
import { describeViewer } from "@/lib/identity/principal";
import { ADDRESS_HEADER, REQUEST_ID_HEADER, type HttpRequest } from "@/lib/platform/exchange";
import { PACKAGE_ROOT } from "@/lib/platform/package-info";

export type DashboardMode = "production" | "development";

export interface Dashboard {
  serve(incoming: IncomingMessage, response: ServerResponse, request: HttpRequest): Promise<void>;
  close(): Promise<void>;
}

function contentSecurityPolicy(nonce: string, mode: DashboardMode): string {
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}' 'strict-dynamic'${mode === "development" ? " 'unsafe-eval'" : ""}`,
    // The editor, the charts and the popovers set styles as they run.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** As Next's own standalone server does. Reading next.config.ts again would load its compiler into this process. */
function useBuiltConfig(): void {
  const built = readFileSync(path.join(PACKAGE_ROOT, ".next", "required-server-files.json"), "utf8");
  process.env.__NEXT_PRIVATE_STANDALONE_CONFIG = JSON.stringify((JSON.parse(built) as { config: object }).config);
}

/** Next, for the pages and for every route that is not busy. */
export async function startDashboard(runtime: Runtime, api: Api, mode: DashboardMode): Promise<Dashboard> {
  const { settings, sessions } = runtime;
  installBridge({
    authOptions: createAuthOptions(runtime, sessions),
    handleApi: async (request) => toWebResponse(await api.handle(fromWebRequest(request))),
    async viewer(cookieHeader) {
      const principal = await sessions.viewer(cookieHeader);
      return principal && describeViewer(principal, settings);
    },
  });

  Object.assign(process.env, { NODE_ENV: mode, NEXTAUTH_URL: settings.baseUrl, NEXT_TELEMETRY_DISABLED: "1" });
  if (mode === "production") useBuiltConfig();
  const next = (await import("next")).default;
  const app = next({
    dev: mode === "development",
    dir: PACKAGE_ROOT,
    hostname: settings.host,
    port: settings.port,
    quiet: true,
  });
  await app.prepare();
  const handle = app.getRequestHandler();

  return {
    close: () => app.close(),
    serve(incoming, response, request) {
      const policy = contentSecurityPolicy(randomBytes(16).toString("base64"), mode);
      // Next finds the nonce for its own scripts in the request's policy.
      Object.assign(incoming.headers, {
        "content-security-policy": policy,
        [ADDRESS_HEADER]: request.address,
        [REQUEST_ID_HEADER]: request.id,
        [PAGE_URL_HEADER]: incoming.url,
      });
      response.setHeader("content-security-policy", policy);
      response.setHeader("referrer-policy", "same-origin");
      response.setHeader("x-content-type-options", "nosniff");
      return handle(incoming, response);
    },
  };
}
