import Link from "next/link";
import { usePathname } from "next/navigation";
import type { ReactNode } from "react";
import { Logo } from "./logo";
import { sectionsFor } from "./navigation";
import { UserMenu } from "./user-menu";
import { useMe } from "./viewer";

/** What to show beside a link, by its address. */
export type Badges = Record<string, ReactNode>;

export function Sidebar({ badges, onNavigate }: { badges: Badges; onNavigate?: () => void }) {
  const { role } = useMe();
  const pathname = usePathname();
  return (
    <div className="flex h-full flex-col">
      <div className="px-5 pt-5 pb-2">
        <Logo />
      </div>
      <nav aria-label="Settings" className="flex-1 overflow-y-auto px-3 pb-3">
        {sectionsFor(role).map(({ title, pages }) => (
          <div key={title} className="mt-4">
            <p className="px-2 pb-1 text-xs font-medium text-muted">{title}</p>
            <ul className="space-y-px">
              {pages.map(({ label, href, icon: Icon }) => (
                <li key={href}>
                  <Link
                    href={href}
                    prefetch={false}
                    onClick={onNavigate}
                    aria-current={pathname.startsWith(href) ? "page" : undefined}
                    className="flex h-7.5 items-center gap-2.5 rounded-md px-2 font-medium text-muted hover:bg-hover hover:text-fg aria-[current]:bg-hover aria-[current]:text-fg"
                  >
                    <Icon />
                    {label}
                    {badges[href]}
                  </Link>
                </li>
              ))}
            </ul>
          </div>
        ))}
      </nav>
      <UserMenu />
    </div>
  );
}
