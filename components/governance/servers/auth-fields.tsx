import { useNames } from "@/components/kit/data/names";
import { SelectField } from "@/components/kit/form/choice-fields";
import { FieldRow } from "@/components/kit/form/field";
import { useFormValue } from "@/components/kit/form/form-state";
import { ListField } from "@/components/kit/form/list-field";

/** The `auth` of a server or of one tool. `none` names the choice of no provider. */
export function AuthFields({ none }: { none: string }) {
  const [provider] = useFormValue<string>("auth.provider");
  return (
    <FieldRow>
      <SelectField
        name="auth.provider"
        label="OAuth provider"
        placeholder={none}
        options={useNames("oauth_providers")}
        help="Each user connects their own account, and their token goes with their calls."
      />
      {provider && <ListField name="auth.scopes" label="Scopes" optional separator="spaces" />}
    </FieldRow>
  );
}
