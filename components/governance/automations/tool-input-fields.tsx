import { Field } from "@/components/kit/form/field";
import { useDraft, useField } from "@/components/kit/form/form-state";
import { parametersOf } from "@/components/governance/playground/example-input";
import {
  canonicalJson,
  getOwn,
  isJsonObject,
  parseJson,
  stringifyJson,
  type Json,
  type JsonObject,
} from "@/lib/contracts/json";
import type { CatalogToolView } from "@/lib/contracts/gateway/tools";
import { ExpressionInput } from "./expression-field";
import { ValuesField } from "./values-field";

type Parameter = ReturnType<typeof parametersOf>[number];

function valueOf(text: string, { schema }: Parameter): Json | undefined {
  if (text === "") return undefined;
  try {
    return schema.type === "string" ? text : parseJson(text);
  } catch {
    return text;
  }
}

interface ParameterProps {
  parameter: Parameter;
  value: Json | undefined;
  disabled: boolean;
  onChange: (value: Json | undefined) => void;
}

function ParameterField({ parameter, value, disabled, onChange }: ParameterProps) {
  const { name, schema, required } = parameter;
  const [typed, hold] = useDraft<string>(canonicalJson(value));
  function change(text: string) {
    hold(text, canonicalJson(valueOf(text, parameter)));
    onChange(valueOf(text, parameter));
  }
  const help = typeof schema.description === "string" && <span className="line-clamp-2">{schema.description}</span>;
  return (
    <Field label={name} optional={!required} help={help}>
      {(control) => (
        <ExpressionInput
          {...control}
          label={name}
          disabled={disabled}
          placeholder={typeof schema.type === "string" ? schema.type : undefined}
          suggestions={Array.isArray(schema.enum) ? schema.enum.map(String) : undefined}
          value={typed ?? (value === undefined ? "" : typeof value === "string" ? value : stringifyJson(value))}
          onChange={change}
        />
      )}
    </Field>
  );
}

function ParameterFields({ name, parameters }: { name: string; parameters: Parameter[] }) {
  const { value = {}, setValue, error, readOnly } = useField<JsonObject>(name);
  return (
    <Field label="Input" error={error} group>
      {() => (
        <div className="flex flex-col gap-3 border-l pl-3">
          {parameters.map((parameter) => (
            <ParameterField
              key={parameter.name}
              parameter={parameter}
              value={getOwn(value, parameter.name)}
              disabled={readOnly}
              onChange={(next) => {
                const { [parameter.name]: _old, ...rest } = value;
                setValue(next === undefined ? rest : { ...rest, [parameter.name]: next });
              }}
            />
          ))}
        </div>
      )}
    </Field>
  );
}

/** A field for each of the tool's parameters, as long as that would hide nothing of the input. */
export function ToolInputFields({ name, input = {}, tool }: { name: string; input?: Json; tool?: CatalogToolView }) {
  const parameters = tool ? parametersOf(tool.input_schema) : [];
  const isListed = (key: string) => parameters.some((parameter) => parameter.name === key);
  const fits = parameters.length > 0 && isJsonObject(input) && Object.keys(input).every(isListed);
  return fits ? <ParameterFields name={name} parameters={parameters} /> : <ValuesField name={name} label="Input" />;
}
