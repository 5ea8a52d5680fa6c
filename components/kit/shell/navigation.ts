import {
  Activity,
  Blocks,
  CircleUser,
  FileCog,
  Fingerprint,
  FlaskConical,
  FolderKanban,
  KeyRound,
  Link2,
  ScrollText,
  Server,
  ShieldCheck,
  SquareFunction,
  Stamp,
  Users,
  Webhook,
  Workflow,
  type LucideIcon,
} from "lucide-react";
import type { Role } from "@/lib/contracts/identity/people";
import { can, type Permission } from "@/lib/contracts/identity/permissions";

export const GOVERNANCE = "/settings/ai-governance";

interface Destination {
  label: string;
  href: string;
  icon: LucideIcon;
  needs: Permission;
}

const SECTIONS: { title: string; pages: Destination[] }[] = [
  {
    title: "AI Governance",
    pages: [
      { label: "Overview", href: `${GOVERNANCE}/overview`, icon: Activity, needs: "read" },
      { label: "Hooks", href: `${GOVERNANCE}/hooks`, icon: ShieldCheck, needs: "read" },
      { label: "Functions", href: `${GOVERNANCE}/functions`, icon: SquareFunction, needs: "read" },
      { label: "Extensions", href: `${GOVERNANCE}/extensions`, icon: Blocks, needs: "read" },
      { label: "Servers", href: `${GOVERNANCE}/servers`, icon: Server, needs: "read" },
      { label: "Automations", href: `${GOVERNANCE}/automations`, icon: Workflow, needs: "read" },
      { label: "Webhooks", href: `${GOVERNANCE}/webhooks`, icon: Webhook, needs: "read" },
      { label: "Approvals", href: `${GOVERNANCE}/approvals`, icon: Stamp, needs: "read" },
      { label: "Audit", href: `${GOVERNANCE}/audit`, icon: ScrollText, needs: "read" },
      { label: "Playground", href: `${GOVERNANCE}/playground`, icon: FlaskConical, needs: "write" },
    ],
  },
  {
    title: "Organization",
    pages: [
      { label: "People", href: "/settings/people", icon: Users, needs: "read" },
      { label: "Projects", href: "/settings/projects", icon: FolderKanban, needs: "read" },
      { label: "OAuth providers", href: "/settings/oauth-providers", icon: Fingerprint, needs: "read" },
      { label: "Configuration", href: "/settings/configuration", icon: FileCog, needs: "read" },
    ],
  },
  {
    title: "Access",
    pages: [
      { label: "Keys", href: "/settings/keys", icon: KeyRound, needs: "own" },
      { label: "Connections", href: "/settings/connections", icon: Link2, needs: "own" },
      { label: "Account", href: "/settings/account", icon: CircleUser, needs: "own" },
    ],
  },
];

export const sectionsFor = (role: Role) =>
  SECTIONS.map(({ title, pages }) => ({ title, pages: pages.filter((page) => can(role, page.needs)) })).filter(
    ({ pages }) => pages.length > 0,
  );

export const homeOf = (role: Role) => (can(role, "read") ? `${GOVERNANCE}/overview` : "/settings/keys");
