import { useCallback, useRef, useState, useSyncExternalStore, type ReactNode, type SyntheticEvent } from "react";
import { flushSync } from "react-dom";
import { FormProvider, useForm, useWatch, type FieldValues } from "react-hook-form";
import type { z } from "zod";
import { Button, type ButtonProps } from "@/components/kit/ui/button";
import { Notice } from "@/components/kit/ui/notice";
import { ApiError } from "@/components/kit/data/api-client";
import { messageOf } from "@/lib/contracts/errors";
import { canonicalJson } from "@/lib/contracts/json";
import { FormStateContext, useFormStatus } from "./form-state";
import { useUnsavedChanges } from "./leave-guard";
import { fieldFor, validate, withoutCleared } from "./validation";

interface Props<Output> {
  schema: z.ZodType<Output>;
  /** Read once. Change the form's `key` to start again. */
  defaultValues: object;
  /** Turns the fields' values into what the schema expects, where the two differ. */
  prepare?: (values: FieldValues) => unknown;
  /** What it throws is shown: an `ApiError`'s issues at their fields, the rest in `FormErrors`. */
  onSubmit: (data: Output) => unknown;
  /** Asked before `onSubmit`. On false the form stays as it is, unsaved. */
  confirm?: (data: Output) => Promise<boolean>;
  readOnly?: boolean;
  /** Off for a form with nothing to lose, such as sign-in or a test run. */
  askBeforeLeaving?: boolean;
  className?: string;
  children: ReactNode;
}

function revealFirstError(form: HTMLFormElement | null) {
  const control = form?.querySelector<HTMLElement>('[aria-invalid="true"]');
  control?.closest("details")?.setAttribute("open", "");
  (control ?? form?.querySelector('[role="alert"]'))?.scrollIntoView({ block: "center" });
  control?.focus();
}

const neverChanges = () => () => {};

/** False until scripts run. What is typed before then would be lost. */
const useHydrated = () =>
  useSyncExternalStore(
    neverChanges,
    () => true,
    () => false,
  );

export function Form<Output>(props: Props<Output>) {
  const { schema, prepare, onSubmit, readOnly = false, askBeforeLeaving = true } = props;
  const hydrated = useHydrated();
  const element = useRef<HTMLFormElement>(null);
  const form = useForm<FieldValues>({ defaultValues: props.defaultValues });
  useWatch({ control: form.control });
  const values = form.getValues();
  const snapshot = canonicalJson(values);

  const [saved, setSaved] = useState(snapshot);
  const [attempted, setAttempted] = useState(false);
  const [submitting, setSubmitting] = useState(false);
  const [rejection, setRejection] = useState<{ error: Error; snapshot: string }>();
  const [fields, setFields] = useState<{ name: string; problem?: string }[]>([]);
  const mountField = useCallback((name: string, problem: string | undefined) => {
    const field = { name, problem };
    setFields((all) => [...all, field]);
    return () => setFields((all) => all.filter((other) => other !== field));
  }, []);

  const problems = fields.flatMap(({ name, problem }) => (problem ? [{ path: name, message: problem }] : []));
  const dirty = snapshot !== saved || problems.length > 0;
  useUnsavedChanges(dirty && askBeforeLeaving && !readOnly);

  function check() {
    const { data, issues } = validate(schema, prepare ? prepare(withoutCleared(values) as FieldValues) : values);
    return { data, issues: [...problems, ...issues] };
  }

  async function submit(event: SyntheticEvent) {
    event.preventDefault();
    // React would carry the event from a dialog's form to a form that rendered the dialog.
    event.stopPropagation();
    if (submitting || readOnly) return;
    const { data, issues } = check();
    flushSync(() => {
      setAttempted(issues.length > 0);
      setRejection(undefined);
    });
    if (issues.length > 0) return revealFirstError(element.current);

    setSubmitting(true);
    try {
      if (props.confirm && !(await props.confirm(data as Output))) return;
      await onSubmit(data as Output);
      setSaved(snapshot);
    } catch (error) {
      flushSync(() => setRejection({ error: error instanceof Error ? error : new Error(messageOf(error)), snapshot }));
      revealFirstError(element.current);
    } finally {
      setSubmitting(false);
    }
  }

  const error = rejection?.snapshot === snapshot ? rejection.error : null;
  const serverIssues = error instanceof ApiError ? error.issues : [];
  const names = fields.map((field) => field.name);
  const issues = [...(attempted ? check().issues : []), ...serverIssues].map((issue) => ({
    ...issue,
    field: fieldFor(issue.path, names),
  }));
  const failure = serverIssues.length > 0 ? null : error;

  return (
    <FormProvider {...form}>
      <FormStateContext value={{ values, readOnly, dirty, submitting, issues, failure, mountField }}>
        <form ref={element} noValidate onSubmit={submit} className={props.className ?? "flex flex-col gap-4"}>
          <fieldset role="presentation" disabled={!hydrated} className="contents">
            {props.children}
          </fieldset>
        </form>
      </FormStateContext>
    </FormProvider>
  );
}

/** What went wrong and belongs to no field. Every form needs one. */
export function FormErrors() {
  const { issues, failure } = useFormStatus();
  const homeless = issues.filter((issue) => issue.field === null);
  if (!failure && homeless.length === 0) return null;
  return (
    <Notice tone="danger">
      {failure?.message}
      {homeless.slice(0, 20).map(({ path, message }, index) => (
        <p key={index}>
          {path && <code className="text-xs">{path}: </code>}
          {message}
        </p>
      ))}
    </Notice>
  );
}

export function SubmitButton(props: ButtonProps) {
  const { submitting, readOnly } = useFormStatus();
  return readOnly ? null : <Button type="submit" variant="primary" busy={submitting} {...props} />;
}
