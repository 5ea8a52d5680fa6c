// Loaded before the conformance suite, which cannot send a key and imports a function that Node 20 lacks.
import { subscribe } from "node:diagnostics_channel";
import http from "node:http";
import { register } from "node:module";

const key = process.env.CONFORMANCE_KEY;
if (key) {
  subscribe("undici:request:create", ({ request }) => request.addHeader("authorization", `Bearer ${key}`));
  const { request } = http;
  http.request = (...args) => request(...args).setHeader("authorization", `Bearer ${key}`);
}

// The server scenarios never call `globSync`.
const hooks = `export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!url.includes("/conformance/dist/")) return loaded;
  return { ...loaded, source: String(loaded.source).replace("globSync as ", "readdirSync as ") };
}`;
register(`data:text/javascript,${encodeURIComponent(hooks)}`);
