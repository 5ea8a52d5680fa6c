import { text } from "node:stream/consumers";
import { listen } from "@/lib/testing/mcp/listen";

type Answer = { status?: number; body: object | string };

/** A provider that says what a test tells it to, for the ways in which real ones depart from the standard. */
export async function startScriptedProvider() {
  const requests: { method: string; path: string; headers: object; body: string; form: Record<string, string> }[] = [];
  const answers: (Answer | (() => Promise<Answer>))[] = [];
  const http = await listen(async (request, response) => {
    const body = await text(request);
    const { method = "", url: path = "", headers } = request;
    requests.push({ method, path, headers, body, form: Object.fromEntries(new URLSearchParams(body)) });
    const next = answers.shift() ?? { status: 200, body: {} };
    const answer = typeof next === "function" ? await next() : next;
    response
      .writeHead(answer.status ?? 200)
      .end(typeof answer.body === "string" ? answer.body : JSON.stringify(answer.body));
  });
  return {
    ...http,
    requests,
    /** Push the answers to the next requests. */
    answers,
    /** With a preset, these replace all of its own endpoints. */
    oauth2: {
      authorization_request: { endpoint: `${http.origin}/authorize` },
      token_request: { endpoint: `${http.origin}/token` },
    },
  };
}
