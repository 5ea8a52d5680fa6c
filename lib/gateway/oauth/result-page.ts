import type { HttpReply } from "@/lib/platform/exchange";

const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const STYLE = `
  :root { color-scheme: light dark; font: 14px/1.5 system-ui, sans-serif }
  main { max-width: 21rem; margin: 20vh auto 0; padding: 1.5rem; overflow-wrap: anywhere; border-radius: 12px;
         border: 1px solid color-mix(in srgb, CanvasText 15%, Canvas) }
  h1 { margin: 0; font-size: 1rem }
  p { margin: 0.5rem 0 0; color: color-mix(in srgb, CanvasText 70%, Canvas) }`;

/** The end of a consent. It stands alone: a service's users have no account here, and its status must be its own. */
export function resultPage(status: number, title: string, message: string): HttpReply {
  return {
    status,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy":
        "default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; frame-ancestors 'none'",
      "referrer-policy": "no-referrer",
    },
    body: `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="/icon.svg">
<title>${escapeHtml(title)} · Gatehouse</title>
<style>${STYLE}</style>
<main><h1>${escapeHtml(title)}</h1><p>${escapeHtml(message)}</p></main>
</html>`,
  };
}
