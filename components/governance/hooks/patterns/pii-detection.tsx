import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useDebounced } from "@/components/kit/data/debounced";
import { CheckboxesField, ChoiceField } from "@/components/kit/form/choice-fields";
import { Field, FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ItemsField } from "@/components/kit/form/items-field";
import { ListField } from "@/components/kit/form/list-field";
import { TextField } from "@/components/kit/form/text-field";
import { Textarea } from "@/components/kit/ui/input";
import { Snippet } from "@/components/kit/ui/snippet";
import { api } from "@/components/kit/data/api-client";
import { stringifyJson } from "@/lib/contracts/json";
import {
  PII_TYPES,
  piiDetectionSchema,
  type PiiDetectionOptions,
  type PiiTrial,
  type PiiType,
} from "@/lib/contracts/hooks/patterns/pii-detection";
import { MaskingFields, REDACT, TOKENIZE } from "./masking";
import { REGIONS } from "@/lib/contracts/hooks/patterns/regions";
import { optionOf } from "./option";

const MODES = [REDACT, TOKENIZE, { value: "block", label: "Block", description: "Denies the call." }];

const TYPE_LABELS: Record<PiiType, string> = {
  email: "Email",
  ip_address: "IP address",
  ssn: "SSN",
  phone_number: "Phone number",
  credit_card: "Card number",
  date_of_birth: "Date of birth",
  secret: "Secret",
  iban: "IBAN",
  national_id: "National id",
  person_name: "Person's name",
  street_address: "Street address",
};

const option = optionOf(piiDetectionSchema);
const customSchema = piiDetectionSchema.shape.custom_patterns.unwrap().element;

function Trial() {
  const [text, setText] = useState("");
  const [options] = useFormValue<PiiDetectionOptions>("options");
  const body = useDebounced(text && stringifyJson({ text, options }));
  const trial = useQuery({
    queryKey: ["/hooks/try-pii", body],
    queryFn: ({ signal }) => api.post<PiiTrial>("/hooks/try-pii", body, { contentType: "application/json", signal }),
    enabled: body !== "",
    placeholderData: keepPreviousData,
  });
  const result = text ? trial.data : undefined;
  const found = [...new Set(result?.findings.map((finding) => finding.type))].join(", ");
  const verdict = found
    ? `Found: ${found}.${options?.mode === "block" ? " The call would be denied." : ""}`
    : "Nothing found.";

  return (
    <Field
      label="Try it"
      error={trial.error?.message}
      help={result ? verdict : "Type or paste text to see what is found. It is not stored."}
    >
      {(control) => (
        <>
          <Textarea
            {...control}
            aria-invalid={false}
            mono
            value={text}
            onChange={(event) => setText(event.target.value)}
          />
          {result && found && <Snippet label="redacted text" text={result.redacted} />}
        </>
      )}
    </Field>
  );
}

export function PiiDetectionFields() {
  return (
    <>
      <ChoiceField name="options.mode" label="When something is found" options={MODES} />
      <MaskingFields />
      <CheckboxesField
        {...option("types")}
        label="Look for"
        options={PII_TYPES.map((value) => ({ value, label: TYPE_LABELS[value] }))}
      />
      <ListField {...option("regions")} label="Phone regions" separator="spaces" suggestions={REGIONS} />
      <ItemsField
        {...option("custom_patterns")}
        label="Custom patterns"
        optional
        noun="pattern"
        blank={{ replacement: "[REDACTED]" }}
      >
        {(path) => {
          const custom = optionOf(customSchema, path);
          return (
            <>
              <FieldRow>
                <TextField {...custom("name")} label="Name" />
                <TextField {...custom("replacement")} label="Replacement" empty="" mono />
              </FieldRow>
              <TextField {...custom("pattern")} label="Regular expression" mono />
              <TextField {...custom("message")} label="Message when it blocks" optional />
            </>
          );
        }}
      </ItemsField>
      <Trial />
    </>
  );
}
