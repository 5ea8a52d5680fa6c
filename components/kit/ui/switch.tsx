import { Switch as Primitive } from "radix-ui";
import type { ComponentProps } from "react";

export function Switch(props: ComponentProps<typeof Primitive.Root>) {
  return (
    <Primitive.Root
      className="relative inline-flex h-4.5 w-8 shrink-0 items-center rounded-full bg-line-strong align-middle transition-colors before:absolute before:-inset-1.5 disabled:opacity-50 data-[state=checked]:bg-fg"
      {...props}
    >
      <Primitive.Thumb className="size-3.5 translate-x-0.5 rounded-full bg-surface shadow-sm transition-transform data-[state=checked]:translate-x-4" />
    </Primitive.Root>
  );
}
