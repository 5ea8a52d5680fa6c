import { createContext, use, useEffect, useState } from "react";
import { get, useFormContext } from "react-hook-form";
import type { Issue } from "@/lib/contracts/errors";

export interface FormState {
  values: object;
  readOnly: boolean;
  dirty: boolean;
  submitting: boolean;
  /** Each issue with the field that shows it, or null when no field on screen covers its path. */
  issues: (Issue & { field: string | null })[];
  /** Why the last submission failed, if not for its issues. */
  failure: Error | null;
  /** Announces a field on screen, with a problem that only it can see, such as text that is not JSON. */
  mountField: (name: string, problem: string | undefined) => () => void;
}

export const FormStateContext = createContext<FormState | null>(null);

export function useFormStatus(): FormState {
  const state = use(FormStateContext);
  if (!state) throw new Error("Fields work only inside <Form>");
  return state;
}

/** A value of the surrounding form and its setter. Unlike `useWatch`, a cleared value stays cleared. */
export function useFormValue<Value>(name: string) {
  const { setValue } = useFormContext();
  const value = get(useFormStatus().values, name) as Value | undefined;
  return [value, (next: Value | undefined) => setValue(name, next)] as const;
}

/** Binds a control to the dotted path `name`. It shows the issues at and below that path. */
export function useField<Value>(name: string, problem?: string) {
  const { issues, readOnly, mountField } = useFormStatus();
  const [value, setValue] = useFormValue<Value>(name);
  useEffect(() => mountField(name, problem), [mountField, name, problem]);

  const describe = ({ path, message }: Issue) => {
    const part = path.slice(name.length + 1).replace(/^\d+/, (index) => `Item ${Number(index) + 1}`);
    return part ? `${part}: ${message}` : message;
  };
  const own = issues.filter((issue) => issue.field === name).map(describe);
  return { value, setValue, readOnly, error: [...new Set(own)].slice(0, 3).join(". ") || undefined };
}

/**
 * What is being typed, where that differs from the value it stands for: "1." for 1, or half-written JSON.
 * The draft is dropped when something else changes the value. `identity` is that value as comparable text.
 */
export function useDraft<Draft>(identity: string) {
  const [held, setHeld] = useState<{ draft: Draft; identity: string }>();
  const hold = (draft: Draft, nextIdentity: string) => setHeld({ draft, identity: nextIdentity });
  return [held?.identity === identity ? held.draft : undefined, hold] as const;
}
