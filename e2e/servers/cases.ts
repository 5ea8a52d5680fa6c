import type { RequestListener } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { Person } from "./person";
import type { ServerName } from "./real-servers";

export interface Case {
  readonly server: ServerName;
  readonly name: string;
  /** Must be found in the JSON of the direct answer, so that two equal failures do not pass. */
  readonly shows: RegExp;
  run(scene: { first: Person; second: Person; site: string; instructions?: string }): Promise<unknown>;
}

/** The local site. `/sign-in` sets a cookie, and each page's title says whether it was sent. */
export const serveSite: RequestListener = ({ url, headers }, response) => {
  if (url === "/sign-in") response.setHeader("set-cookie", "user=first");
  const title = headers.cookie?.includes("user=first") ? "Signed in" : "Signed out";
  response.setHeader("content-type", "text/html").end(`<!doctype html><title>${title}</title><h1>${title}</h1>`);
};

const calling = (server: ServerName, tool: string, input: Record<string, unknown>, shows: RegExp): Case => ({
  server,
  name: `${tool} ${JSON.stringify(input)}`,
  shows,
  run: ({ first }) => first.call(tool, input),
});

const listing = (server: ServerName, shows: RegExp): Case => ({
  server,
  name: "lists the same tools",
  shows,
  async run({ first }) {
    // Gatehouse withholds a tool that runs only as a task.
    const tools = (await first.client.listTools()).tools.filter((tool) => tool.execution?.taskSupport !== "required");
    return first.own(tools).map(({ execution: _execution, ...definition }) => definition);
  },
});

const thought = (thoughtNumber: unknown, nextThoughtNeeded: unknown) => ({
  thought: "Plan",
  thoughtNumber,
  totalThoughts: 2,
  nextThoughtNeeded,
});

/** In order: later ones use the state that earlier ones leave. */
export const CASES: readonly Case[] = [
  listing("browser", /browser_navigate/),
  {
    server: "browser",
    name: "two users get separate browsers",
    shows: /Title: Signed in.*Title: Signed out/,
    async run({ first, second, site }) {
      await first.call("browser_navigate", { url: `${site}/sign-in` });
      return [
        await first.call("browser_navigate", { url: site }),
        await second.call("browser_navigate", { url: site }),
      ];
    },
  },
  calling("browser", "browser_snapshot", {}, /heading \\"Signed in/),
  calling("browser", "browser_take_screenshot", {}, /"mimeType":"image\//),
  {
    server: "browser",
    name: "the browser outlasts a pause",
    shows: /user=first/,
    async run({ first }) {
      // The server pings its client, and ends the session if no answer comes.
      await sleep(10_000);
      return first.call("browser_evaluate", { function: "() => document.cookie" });
    },
  },

  listing("memory", /create_entities/),
  calling("memory", "create_entities", { entities: [{ name: "Zoë", entityType: "cat", observations: [] }] }, /Zoë/),
  calling("memory", "read_graph", {}, /structuredContent.*Zoë/),
  calling("memory", "add_observations", { observations: [{ entityName: "none", contents: [] }] }, /"isError":true/),

  listing("thinking", /sequentialthinking/),
  calling("thinking", "sequentialthinking", thought(1, true), /"thoughtNumber":1/),
  calling("thinking", "sequentialthinking", thought("2", "false"), /"thoughtNumber":2/),

  listing("everything", /get-sum/),
  {
    server: "everything",
    name: "its instructions arrive",
    shows: /Everything/,
    // Gatehouse gives those of all servers together, so each line of the server's own is looked for in them.
    async run({ first, instructions }) {
      const given = first.client.getInstructions() ?? "";
      return (instructions ?? given).split("\n").filter((line) => given.includes(line.trim()));
    },
  },
  calling("everything", "echo", { message: 'naïve "quotes" \u{1F600}' }, /naïve/),
  calling("everything", "get-sum", { a: 2, b: 0.5 }, /2\.5/),
  calling("everything", "get-tiny-image", {}, /"mimeType":"image\//),
  calling("everything", "get-structured-content", { location: "Chicago" }, /structuredContent/),
  calling("everything", "get-annotated-message", { messageType: "error" }, /annotations/),
  calling("everything", "get-resource-reference", {}, /"type":"resource"/),
  calling("everything", "trigger-sampling-request", { prompt: "Hello" }, /A scripted answer/),
  calling("everything", "trigger-elicitation-request", {}, /Sample Name/),
  {
    server: "everything",
    name: "resource links can be read",
    shows: /resource_link.*contents/,
    run: ({ first }) => followLinks(first, "get-resource-links", { count: 2 }),
  },
  {
    server: "everything",
    name: "a link to a resource that the call made can be read",
    shows: /resource_link.*blob/,
    run: ({ first }) => followLinks(first, "gzip-file-as-resource", { name: "a.gz", data: "data:text/plain,hello" }),
  },
  {
    server: "everything",
    name: "progress arrives",
    shows: /"progress":1/,
    async run({ first }) {
      const steps: unknown[] = [];
      const onprogress = (step: unknown) => void steps.push(step);
      const result = await first.call("trigger-long-running-operation", { duration: 1, steps: 2 }, { onprogress });
      // The last report races the result, in the official client too.
      return [steps[0], result];
    },
  },
  {
    server: "everything",
    name: "prompts are listed, filled in and completed",
    shows: /Lisbon.*Engineering/,
    run: async ({ first: { client, prefix }, first }) => [
      first.own((await client.listPrompts()).prompts),
      await client.getPrompt({ name: `${prefix}args-prompt`, arguments: { city: "Lisbon" } }),
      await client.complete({
        ref: { type: "ref/prompt", name: `${prefix}completable-prompt` },
        argument: { name: "department", value: "E" },
      }),
    ],
  },
];

async function followLinks(person: Person, tool: string, input: Record<string, unknown>) {
  const result = await person.call(tool, input);
  const links = result.content.filter((block) => block.type === "resource_link");
  const reads = await Promise.all(links.map(({ uri }) => person.client.readResource({ uri })));
  return [result, ...reads.map(({ contents }) => ({ contents }))];
}
