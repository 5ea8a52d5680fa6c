import clsx from "clsx";
import { Braces } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import { createContext, use, useRef, type ReactNode } from "react";
import { Field, type FieldProps } from "@/components/kit/form/field";
import { useField } from "@/components/kit/form/form-state";
import { IconButton } from "@/components/kit/ui/button";
import { Input, type InputProps } from "@/components/kit/ui/input";
import { MENU_CONTENT, MENU_ITEM } from "@/components/kit/ui/menu";
import type { PayloadField } from "./payload-fields";

/** What the expressions of the surrounding step can read. */
export const AvailableFields = createContext<PayloadField[]>([]);

/** `children` is the button that opens it. */
export function FieldPicker({ onPick, children }: { onPick: (field: PayloadField) => void; children: ReactNode }) {
  const fields = use(AvailableFields);
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{children}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          // The side panel keeps the wheel from whatever lies outside it.
          onWheel={(event) => event.stopPropagation()}
          className={clsx(MENU_CONTENT, "max-h-72 max-w-[min(32rem,95vw)] overflow-y-auto")}
        >
          {fields.map((field) => (
            <DropdownMenu.Item key={field.expression} onSelect={() => onPick(field)} className={MENU_ITEM}>
              <code className="truncate text-xs">{field.expression}</code>
              <span className="ml-auto min-w-0 shrink-[9] truncate pl-4 text-xs text-muted">{field.example}</span>
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface ExpressionInputProps extends Omit<InputProps, "value" | "onChange"> {
  label: string;
  value: string;
  onChange: (text: string) => void;
  /** The whole text is CEL, with no braces around it. */
  bare?: boolean;
}

/** A text input with a button that inserts a field of the payload at the cursor. */
export function ExpressionInput({ label, value, onChange, bare, ...input }: ExpressionInputProps) {
  const element = useRef<HTMLInputElement>(null);
  function insert({ expression }: PayloadField) {
    const start = element.current?.selectionStart ?? value.length;
    const end = element.current?.selectionEnd ?? start;
    onChange(value.slice(0, start) + (bare ? expression : `{{ ${expression} }}`) + value.slice(end));
  }
  return (
    <span className="flex items-center gap-1">
      <Input {...input} ref={element} mono value={value} onChange={(event) => onChange(event.target.value)} />
      {!input.disabled && (
        <FieldPicker onPick={insert}>
          <IconButton icon={Braces} label={`Insert a field into ${label}`} />
        </FieldPicker>
      )}
    </span>
  );
}

interface Props extends FieldProps, Pick<ExpressionInputProps, "bare" | "placeholder" | "suggestions"> {
  /** Digits alone are a number. */
  numeric?: boolean;
  /** The value of an empty field. Default: the key is left out. */
  empty?: "";
}

export function ExpressionField({ name, bare, placeholder, suggestions, numeric, empty, ...field }: Props) {
  const { value, setValue, error, readOnly } = useField<string | number>(name);
  return (
    <Field {...field} error={error}>
      {(control) => (
        <ExpressionInput
          {...control}
          {...{ bare, placeholder, suggestions }}
          label={field.label}
          value={String(value ?? "")}
          disabled={readOnly}
          onChange={(text) => setValue(numeric && /^\d{1,15}$/.test(text) ? Number(text) : text || empty)}
        />
      )}
    </Field>
  );
}
