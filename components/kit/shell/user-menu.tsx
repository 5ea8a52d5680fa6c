import { Check, ChevronsUpDown, LogOut, Monitor, Moon, Sun } from "lucide-react";
import { signOut } from "next-auth/react";
import { DropdownMenu } from "radix-ui";
import { useLeaveGuard } from "@/components/kit/form/leave-guard";
import { humanize } from "@/components/kit/ui/format";
import { MENU_CONTENT, MENU_ITEM } from "@/components/kit/ui/menu";
import { applyTheme, currentTheme } from "./theme";
import { useMe } from "./viewer";

const THEMES = [
  { value: "system", icon: Monitor },
  { value: "light", icon: Sun },
  { value: "dark", icon: Moon },
];

function ThemeChoices() {
  return (
    <DropdownMenu.RadioGroup aria-label="Theme" value={currentTheme()} onValueChange={applyTheme}>
      {THEMES.map(({ value, icon: Icon }) => (
        <DropdownMenu.RadioItem key={value} value={value} className={MENU_ITEM}>
          <Icon className="text-muted" />
          {humanize(value)} theme
          <DropdownMenu.ItemIndicator className="ml-auto">
            <Check />
          </DropdownMenu.ItemIndicator>
        </DropdownMenu.RadioItem>
      ))}
    </DropdownMenu.RadioGroup>
  );
}

async function leave() {
  await signOut({ redirect: false });
  location.assign("/sign-in");
}

export function UserMenu() {
  const { user, role, version } = useMe();
  const guard = useLeaveGuard();
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="m-3 mt-0 flex items-center gap-2 rounded-md p-2 text-left hover:bg-hover">
        <span
          aria-hidden
          className="grid size-7 shrink-0 place-items-center rounded-full bg-accent-soft text-xs font-semibold text-accent uppercase"
        >
          {user?.[0]}
        </span>
        <span className="min-w-0 flex-1">
          <span title={user ?? undefined} className="block truncate text-xs font-medium">
            {user}
          </span>
          <span className="block text-xs text-muted">{humanize(role)}</span>
        </span>
        <ChevronsUpDown className="text-muted" />
      </DropdownMenu.Trigger>
      <DropdownMenu.Content side="top" align="start" sideOffset={4} className={MENU_CONTENT}>
        <ThemeChoices />
        <DropdownMenu.Separator className="my-1 border-t" />
        <DropdownMenu.Item className={MENU_ITEM} onSelect={() => guard(leave)}>
          <LogOut className="text-muted" />
          Sign out
        </DropdownMenu.Item>
        <DropdownMenu.Label className="px-2 py-1 text-xs text-muted">Gatehouse {version}</DropdownMenu.Label>
      </DropdownMenu.Content>
    </DropdownMenu.Root>
  );
}
