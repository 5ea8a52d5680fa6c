import clsx from "clsx";
import { LoaderCircle, type LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

const VARIANTS = {
  primary: "bg-fg text-surface hover:bg-fg/85",
  secondary: "border border-line-strong bg-surface shadow-xs hover:bg-subtle",
  ghost: "text-muted hover:bg-hover hover:text-fg",
  danger: "bg-danger text-surface hover:bg-danger/90",
};
const SIZES = { sm: "h-7 px-2 text-xs", md: "h-8 px-3", icon: "size-7" };

interface Look {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
}

/** For a link that looks like a button. */
export const buttonClass = ({ variant = "secondary", size = "md" }: Look = {}) =>
  clsx(
    "inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap disabled:opacity-50",
    VARIANTS[variant],
    SIZES[size],
  );

export type ButtonProps = ComponentProps<"button"> & Look & { icon?: LucideIcon; busy?: boolean };

export function Button({ variant, size, icon: Icon, busy, className, children, onClick, ...props }: ButtonProps) {
  return (
    <button
      type="button"
      // Not `disabled`, which would drop the keyboard focus.
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      className={clsx(buttonClass({ variant, size }), className)}
      {...props}
    >
      {busy ? <LoaderCircle className="animate-spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...props }: ButtonProps & { icon: LucideIcon; label: string }) {
  return <Button variant="ghost" size="icon" aria-label={label} title={label} {...props} />;
}
