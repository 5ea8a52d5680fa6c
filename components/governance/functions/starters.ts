import type { FunctionEvent } from "@/lib/contracts/hooks/functions";

export interface Starter {
  id: string;
  title: string;
  event: FunctionEvent;
  source: string;
}

export const STARTERS: readonly [Starter, ...Starter[]] = [
  {
    id: "deny",
    title: "Deny a call",
    event: "pre_tool_use",
    source: `export default function ({ input, context }) {
  if (Number(input.amount) > 500) {
    return { deny: true, reason: \`\${context.user_id} may refund at most 500\` };
  }
  return {};
}
`,
  },
  {
    id: "input",
    title: "Change the input",
    event: "pre_tool_use",
    source: `export default function ({ input, context }) {
  // What is returned replaces the whole input.
  return { input: { ...input, requested_by: context.user_id } };
}
`,
  },
  {
    id: "output",
    title: "Redact the output",
    event: "post_tool_use",
    source: `const TICKET = /INT-\\d+/g;

function redact(value: unknown): unknown {
  if (typeof value === "string") return value.replace(TICKET, "[internal]");
  if (Array.isArray(value)) return value.map(redact);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, redact(item)]));
}

export default ({ output }) => ({ output: redact(output) });
`,
  },
  {
    id: "fetch",
    title: "Ask another service",
    event: "pre_tool_use",
    source: `// Add the host to the allowed hosts, and RISK_TOKEN to the secrets.
export default async function ({ tool_name, context }, { secrets }) {
  const response = await fetch("https://risk.example.org/score", {
    method: "POST",
    headers: { Authorization: \`Bearer \${secrets.RISK_TOKEN}\`, "Content-Type": "application/json" },
    body: JSON.stringify({ user: context.user_id, tool: tool_name }),
  });
  if (!response.ok) throw new Error(\`The risk service answered \${response.status}\`);

  const { score } = await response.json();
  return typeof score === "number" && score < 80 ? {} : { deny: true, reason: "The risk is too high" };
}
`,
  },
];

export function samplePayload(event: FunctionEvent) {
  return {
    tool_name: "billing_refund",
    input: { order: "A-1042", amount: 750 },
    ...(event === "post_tool_use" && { output: { refunded: true, note: "Approved in INT-2291" }, error: "" }),
    context: { tool_source: "connector", classification: "WRITE", user_id: "dana@example.org" },
  };
}
