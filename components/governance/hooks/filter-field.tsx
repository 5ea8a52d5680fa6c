import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useDebounced } from "@/components/kit/data/debounced";
import { CodeField } from "@/components/kit/form/code-field";
import { useFormStatus, useFormValue } from "@/components/kit/form/form-state";
import { plural } from "@/components/kit/ui/format";
import { MenuButton } from "@/components/kit/ui/menu";
import { Notice } from "@/components/kit/ui/notice";
import { api } from "@/components/kit/data/api-client";
import type { HookEvent } from "@/lib/contracts/audit";
import type { FilterCheck } from "@/lib/contracts/hooks";

const MAX_TOOLS = 12;

const COMPLETIONS = Object.entries({
  "ctx.tool_name": "as clients see it",
  "ctx.upstream_name": "without its prefix",
  "ctx.toolkit": "the server's name",
  "ctx.tool_source": "connector or builtin",
  "ctx.classification": "READ, WRITE, …",
  "ctx.project": "string",
  "ctx.user.id": "string",
  "ctx.user.groups": "list",
  "ctx.user.attributes": "map",
  "ctx.input": "the arguments",
  "ctx.output": "after the call",
}).map(([label, detail]) => ({ label, detail }));

const EXAMPLES = {
  "One server's tools": 'ctx.toolkit == "github"',
  "Tools by name": 'ctx.tool_name.contains("delete")',
  "Everything but reads": 'ctx.classification != "READ"',
  "Users outside a group": '!("admins" in ctx.user.groups)',
  "A large argument": "has(ctx.input.amount) && ctx.input.amount > 500",
};

function MatchingTools({ tools }: Pick<FilterCheck, "tools">) {
  if (tools.length === 0) return <Notice tone="warning">This matches none of the tools that Gatehouse has now.</Notice>;
  const depends = tools.filter((tool) => tool.match === "depends").length;
  const always = tools.length - depends;
  return (
    <div role="status" className="flex flex-wrap items-center gap-1 text-xs">
      <p className="w-full font-medium">
        {always > 0 && `Matches ${plural(always, "tool")}. `}
        {depends > 0 && `May match ${plural(depends, "tool")}, depending on the call.`}
      </p>
      {tools.slice(0, MAX_TOOLS).map(({ name, match }) => (
        <code
          key={name}
          className={
            match === "always"
              ? "rounded border bg-hover px-1 wrap-anywhere"
              : "rounded border border-dashed border-line-strong px-1 wrap-anywhere"
          }
        >
          {name}
        </code>
      ))}
      {tools.length > MAX_TOOLS && <span className="text-muted">and {tools.length - MAX_TOOLS} more</span>}
    </div>
  );
}

interface FilterProps {
  name: string;
  label: string;
  /** Leaves out examples and matching tools. */
  compact?: boolean;
  help?: string;
  /** Whose `ctx` it sees, if not that of the hook's own event. */
  event?: HookEvent;
}

/** A CEL expression of the hook form, checked as it is typed. */
export function FilterField({ name, label, compact, help, event: seen }: FilterProps) {
  const [text = "", setText] = useFormValue<string>(name);
  const [ownEvent] = useFormValue<HookEvent>("event");
  const event = seen ?? ownEvent;
  const { readOnly } = useFormStatus();
  const filter = useDebounced(text);
  const check = useQuery({
    queryKey: ["/hooks/check-filter", filter, event],
    queryFn: ({ signal }) => api.post<FilterCheck>("/hooks/check-filter", { filter, event }, { signal }),
    enabled: filter.trim() !== "",
    placeholderData: keepPreviousData,
  });
  const result = text.trim() && filter.trim() ? check.data : undefined;
  const insert = (example: string) => setText(text.trim() ? `(${text.trim()}) && ${example}` : example);

  return (
    <div className="flex flex-col gap-2">
      <CodeField
        name={name}
        label={label}
        language="cel"
        optional
        minLines={compact ? 1 : 2}
        placeholder='ctx.tool_name.startsWith("hr_")'
        completions={COMPLETIONS}
        problem={result?.error}
        help={
          help ??
          (compact
            ? "A CEL expression that must also be true."
            : "A CEL expression; type ctx. to see its fields. Empty matches every call.")
        }
      />
      {check.error && <Notice tone="warning">Could not check this: {check.error.message}</Notice>}
      {!compact && result && !result.error && <MatchingTools tools={result.tools} />}
      {!compact &&
        result?.warnings.map(({ message }) => (
          <Notice key={message} tone="warning">
            {message}
          </Notice>
        ))}
      {!compact && !readOnly && (
        <MenuButton
          size="sm"
          className="self-start"
          items={Object.entries(EXAMPLES).map(([title, example]) => ({
            label: title,
            onSelect: () => insert(example),
          }))}
        >
          Insert an example
        </MenuButton>
      )}
    </div>
  );
}
