import { useState } from "react";
import { useCatalog } from "@/components/kit/data/names";
import { Field } from "@/components/kit/form/field";
import { useField } from "@/components/kit/form/form-state";
import { useCatalogEntries } from "@/components/governance/servers/tool-catalogs/catalog-entries";
import { Input } from "@/components/kit/ui/input";

/** Writes the hook's filter for one tool, Gatehouse's own or a fetched catalog's. */
export function ToolPicker() {
  const [text, setText] = useState("");
  const { setValue: setFilter, readOnly } = useField<string>("filter");
  const own = useCatalog().data?.map((tool) => ({ toolkit: tool.server, name: tool.upstream_name })) ?? [];
  const fetched = useCatalogEntries().data ?? [];
  const tools = new Map([...own, ...fetched].map((tool) => [`${tool.toolkit}.${tool.name}`, tool]));
  if (readOnly || tools.size === 0) return null;

  function pick(typed: string) {
    setText(typed);
    const tool = tools.get(typed);
    if (tool)
      setFilter(`ctx.toolkit == ${JSON.stringify(tool.toolkit)} && ctx.upstream_name == ${JSON.stringify(tool.name)}`);
  }

  return (
    <Field label="Pick a tool" optional help="Replaces the filter below with one for this tool.">
      {(control) => (
        <Input
          {...control}
          mono
          autoComplete="off"
          suggestions={[...tools.keys()].sort()}
          value={text}
          onChange={(event) => pick(event.target.value)}
        />
      )}
    </Field>
  );
}
