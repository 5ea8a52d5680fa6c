import Link from "next/link";
import type { ReactNode } from "react";
import { useList } from "@/components/kit/data/queries";
import { QueryView } from "@/components/kit/data/query-view";
import { Section } from "@/components/kit/page/section";
import { GOVERNANCE } from "@/components/kit/shell/navigation";
import { DemoBadge } from "@/components/kit/ui/demo-badge";
import { formatCount, plural } from "@/components/kit/ui/format";
import { StatusBadge } from "@/components/kit/ui/status-badge";
import { withQuery } from "@/components/kit/data/api-client";
import type { Overview } from "@/lib/contracts/audit/overview";
import type { ServerView } from "@/lib/contracts/gateway/servers";

const MAX_SERVERS = 8;

function Row({
  href,
  title,
  detail,
  children,
}: {
  href: string;
  title: ReactNode;
  detail: string;
  children: ReactNode;
}) {
  return (
    <li>
      <Link href={href} prefetch={false} className="flex items-center gap-3 rounded-md px-2 py-1.5 hover:bg-subtle">
        <span className="min-w-0 flex-1">
          <span className="block truncate font-medium">{title}</span>
          <span className="block truncate text-xs text-muted">{detail}</span>
        </span>
        {children}
      </Link>
    </li>
  );
}

export function TopDenials({ overview: { top_denials, series } }: { overview: Overview }) {
  return (
    <Section card title="Top denials">
      {top_denials.length === 0 && <p className="text-muted">No call was denied in this period.</p>}
      <ul className="-mx-2 empty:hidden">
        {top_denials.map(({ hook, tool, count, withheld }) => (
          <Row
            key={`${hook}/${tool}`}
            href={withQuery(`${GOVERNANCE}/audit`, {
              outcome: "DENIED",
              ...(tool ? { tool } : { unknown_tool: "true" }),
              hook,
              since: series[0]?.time,
            })}
            title={tool ? <code className="text-xs">{tool}</code> : "Unknown tools"}
            detail={hook ?? `${withheld > 0 ? "Stopped" : "Refused"} by the gateway itself`}
          >
            {withheld > 0 && (
              <StatusBadge
                status="denied"
                label={withheld === count ? "Ran, withheld" : `${formatCount(withheld)} ran, withheld`}
              />
            )}
            <span className="font-medium tabular-nums">{formatCount(count)}</span>
          </Row>
        ))}
      </ul>
    </Section>
  );
}

const troubledFirst = (a: ServerView, b: ServerView) =>
  Number(a.status === "healthy") - Number(b.status === "healthy") || a.name.localeCompare(b.name);

export function ServerHealth() {
  const query = useList<ServerView>("/servers", { refetchInterval: 15_000 });
  return (
    <Section card title="Server health">
      <QueryView query={query}>
        {(servers) => (
          <>
            {servers.length === 0 && <p className="text-muted">No servers yet.</p>}
            <ul className="-mx-2 empty:hidden">
              {servers
                .toSorted(troubledFirst)
                .slice(0, MAX_SERVERS)
                .map(({ name, builtin, status, error, tool_count }) => (
                  <Row
                    key={name}
                    href={withQuery(`${GOVERNANCE}/servers`, { open: name })}
                    title={name}
                    detail={error ?? plural(tool_count, "tool")}
                  >
                    {builtin === "demo" && <DemoBadge />}
                    <StatusBadge status={status} />
                  </Row>
                ))}
            </ul>
            {servers.length > MAX_SERVERS && (
              <Link href={`${GOVERNANCE}/servers`} className="link self-start">
                All {servers.length} servers
              </Link>
            )}
          </>
        )}
      </QueryView>
    </Section>
  );
}
