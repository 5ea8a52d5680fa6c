import { Check } from "lucide-react";
import Link from "next/link";
import { Section } from "@/components/kit/page/section";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import type { Overview } from "@/lib/contracts/audit/overview";
import { AddDemoButton } from "./demo";

const STEPS = [
  { id: "server", title: "Add a server", detail: "By its URL or its command.", href: `${GOVERNANCE}/servers?new=1` },
  { id: "hook", title: "Add a hook", detail: "Redact, limit or deny calls.", href: `${GOVERNANCE}/hooks?new=1` },
  { id: "key", title: "Connect a client", detail: "Create a key, copy a snippet.", href: "/settings/keys?new=1" },
  { id: "call", title: "Make a call", detail: "From the client or the playground.", href: `${GOVERNANCE}/playground` },
] as const;

export function Checklist({ overview: { checklist, demo_installed } }: { overview: Overview }) {
  if (STEPS.every(({ id }) => checklist[id])) return null;
  return (
    <Section
      card
      title="Get started"
      description={`Four steps to a governed call.${demo_installed ? "" : " Or add the demo, to see a redaction and a denial right now."}`}
      actions={!demo_installed && <AddDemoButton />}
    >
      <ol className="grid gap-2 sm:grid-cols-2 xl:grid-cols-4">
        {STEPS.map(({ id, title, detail, href }, index) => (
          <li key={id} className="grid">
            <Link href={href} prefetch={false} className="flex gap-2.5 rounded-lg bg-subtle p-3 hover:bg-hover">
              {checklist[id] ? (
                <span
                  role="img"
                  aria-label="Done:"
                  className="grid size-5 shrink-0 place-items-center rounded-full bg-fg text-surface"
                >
                  <Check className="size-3" />
                </span>
              ) : (
                <span className="grid size-5 shrink-0 place-items-center rounded-full border border-line-strong text-xs text-muted">
                  {index + 1}
                </span>
              )}
              <span>
                <span className={checklist[id] ? "block text-muted line-through" : "block font-medium"}>{title}</span>
                <span className="block text-xs text-muted">{detail}</span>
              </span>
            </Link>
          </li>
        ))}
      </ol>
    </Section>
  );
}
