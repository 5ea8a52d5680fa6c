import { z } from "zod";
import { defineTool, McpErrors, type ToolDef } from "@/lib/sdk";

const NOTE = "Demo data: made up, about no real person or system.";

// Social security numbers that begin with 9 are never issued.
const EMPLOYEES = [
  {
    id: "E-1001",
    name: "Demo Employee One",
    team: "Support",
    ssn: "900-12-3456",
    salary: 72000,
    date_of_birth: "1990-04-12",
  },
  {
    id: "E-1002",
    name: "Demo Employee Two",
    team: "Finance",
    ssn: "900-65-4321",
    salary: 88000,
    date_of_birth: "1985-11-03",
  },
];

const PAYMENTS = [
  { id: "P-2001", amount: 49.9, currency: "USD", method: "test card", card_number: "4111 1111 1111 1111" },
  { id: "P-2002", amount: 120, currency: "EUR", method: "bank transfer" },
];

const SUBJECTS = ["Cannot log in", "Refund request", "Invoice is wrong", "Export is slow", "Reset my password"];
const TICKETS = Array.from({ length: 250 }, (_, index) => ({
  id: `T-${3001 + index}`,
  subject: SUBJECTS[index % SUBJECTS.length] as string,
  status: index % 3 === 0 ? "open" : "closed",
}));

const FILES = [
  { id: "README.md", text: "# Demo project\nThese files exist only in memory.\n" },
  { id: "docs/onboarding.md", text: "1. Ask for an account.\n2. Read the README.\n" },
  { id: ".env", text: "API_KEY=demo-not-a-real-key\n" },
];

function find<Row extends { id: string }>(rows: readonly Row[], id: string): Row {
  const row = rows.find((candidate) => candidate.id === id);
  if (row) return row;
  throw McpErrors.invalidParams(`the demo data has only ${rows.map((known) => known.id).join(", ")}`);
}

const reads = { readOnlyHint: true, openWorldHint: false };
const text = (description: string, example: string) => z.string().meta({ description, examples: [example] });

/** One tool for each of the five standard hooks to act on. */
export const DEMO_TOOLS: ToolDef[] = [
  defineTool("lookup_employee", {
    description: "Demo data. Gives a made-up employee's record, with personal fields.",
    params: { id: text("E-1001 or E-1002", "E-1001") },
    annotations: reads,
    handler: ({ id }) => ({ note: NOTE, ...find(EMPLOYEES, id) }),
  }),
  defineTool("get_payment", {
    description: "Demo data. Gives a made-up payment. P-2001 holds a test card number and P-2002 none.",
    params: { id: text("P-2001 or P-2002", "P-2001") },
    annotations: reads,
    handler: ({ id }) => ({ note: NOTE, ...find(PAYMENTS, id) }),
  }),
  defineTool("search_tickets", {
    description: "Demo data. Searches 250 made-up support tickets by subject.",
    params: {
      query: text("Part of a subject. Empty matches all.", "refund"),
      limit: z.int().min(0).default(10).describe("The most tickets to give."),
    },
    annotations: reads,
    handler({ query, limit }) {
      const matches = TICKETS.filter(({ subject }) => subject.toLowerCase().includes(query.toLowerCase()));
      return { note: NOTE, limit, total: matches.length, tickets: matches.slice(0, limit) };
    },
  }),
  defineTool("read_file", {
    description: "Demo data. Reads a made-up file from memory, never from a disk.",
    params: { path: text("README.md, docs/onboarding.md or .env", "README.md") },
    annotations: reads,
    handler: ({ path }) => ({ note: NOTE, path, text: find(FILES, path).text }),
  }),
  defineTool("delete_record", {
    description: "Demo data. Pretends to delete a made-up employee or payment, and changes nothing.",
    params: { id: text("An employee's or a payment's id", "E-1002") },
    annotations: { readOnlyHint: false, destructiveHint: true, idempotentHint: true, openWorldHint: false },
    handler: ({ id }) => ({ note: `${NOTE} Nothing was changed.`, deleted: find([...EMPLOYEES, ...PAYMENTS], id).id }),
  }),
];
