import { useEffect, useEffectEvent, useRef } from "react";
import { useCatalog, useNames } from "@/components/kit/data/names";
import { SelectField } from "@/components/kit/form/choice-fields";
import { JsonField } from "@/components/kit/form/code-field";
import { Disclosure, FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { DateTimeField, TextField } from "@/components/kit/form/text-field";
import { codeOptions, humanize } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import { canonicalJson, type JsonObject } from "@/lib/contracts/json";
import { CLASSIFICATIONS, type CatalogToolView } from "@/lib/contracts/gateway/tools";
import { exampleInput, parametersOf } from "./example-input";

function Parameters({ tool }: { tool: CatalogToolView }) {
  const parameters = parametersOf(tool.input_schema);
  if (parameters.length === 0) return null;
  return (
    <Disclosure title="Parameters">
      <ul className="space-y-2 text-xs wrap-anywhere">
        {parameters.map(({ name, schema, required }) => (
          <li key={name}>
            <code className="font-medium">{name}</code>{" "}
            <span className="text-muted">
              {[schema.type, required && "required"].filter((part) => typeof part === "string").join(", ")}
            </span>
            {typeof schema.description === "string" && <p className="text-muted">{schema.description}</p>}
          </li>
        ))}
      </ul>
    </Disclosure>
  );
}

/** Fills the input with an example of the chosen tool, unless the user has put something there. */
function useExampleInput(tool: CatalogToolView | undefined) {
  const [input = {}, setInput] = useFormValue<JsonObject>("input");
  const lastExample = useRef("{}");
  const fill = useEffectEvent(() => {
    if (!tool || ![lastExample.current, "{}"].includes(canonicalJson(input))) return;
    const example = exampleInput(tool.input_schema);
    lastExample.current = canonicalJson(example);
    setInput(example);
  });
  useEffect(() => fill(), [tool?.name]);
}

export function CallFields({ dryRun }: { dryRun: boolean }) {
  const [name] = useFormValue<string>("tool");
  const tools = useCatalog().data ?? [];
  const tool = tools.find((candidate) => candidate.name === name);
  useExampleInput(tool);
  const about = tool && <span className="line-clamp-3">{`${humanize(tool.classification)}. ${tool.description}`}</span>;

  return (
    <>
      <TextField
        name="tool"
        label="Tool"
        mono
        suggestions={tools.map((each) => each.name)}
        placeholder="Start typing a name"
        help={about}
      />
      <FieldRow>
        <TextField name="user" label="As user" suggestions={useNames("users")} />
        <SelectField name="project" label="In project" options={useNames("projects")} />
      </FieldRow>
      <JsonField name="input" label="Input" placeholder="{}" minLines={5} />
      {tool && <Parameters tool={tool} />}
      {dryRun && (
        <>
          <JsonField
            name="output"
            label="Output"
            optional
            help="What the tool would answer, for the hooks that run after the call."
          />
          <FieldRow>
            <DateTimeField name="time" label="At" fallback="now" />
            {!tool && (
              <SelectField
                name="classification"
                label="Classification"
                placeholder="Write"
                options={codeOptions(CLASSIFICATIONS).filter(({ value }) => value !== "WRITE")}
                help="For a tool that no server has."
              />
            )}
          </FieldRow>
        </>
      )}
      {!dryRun && tool && tool.classification !== "READ" && (
        <Notice tone="warning">This tool can change things, and the call is real.</Notice>
      )}
    </>
  );
}
