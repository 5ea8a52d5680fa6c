import { ChevronDown } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { Button, type ButtonProps } from "./button";

export const MENU_CONTENT = "z-50 min-w-48 rounded-lg border bg-surface p-1 shadow-lg";
export const MENU_ITEM =
  "flex h-8 cursor-pointer items-center gap-2 rounded-md px-2 outline-none data-highlighted:bg-hover";

/** A button that opens a list of actions. */
export function MenuButton({
  items,
  children,
  ...props
}: ButtonProps & { items: { label: string; onSelect: () => void }[] }) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        <Button {...props}>
          {children}
          <ChevronDown className="-mr-1 opacity-60" />
        </Button>
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content align="end" sideOffset={4} collisionPadding={8} className={MENU_CONTENT}>
          {items.map(({ label, onSelect }) => (
            <DropdownMenu.Item key={label} onSelect={onSelect} className={MENU_ITEM}>
              {label}
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
