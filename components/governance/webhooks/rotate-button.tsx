import { KeyRound } from "lucide-react";
import { useState } from "react";
import { automationPath } from "@/components/governance/automations/links";
import { useRefresh } from "@/components/kit/data/queries";
import { SelectField } from "@/components/kit/form/choice-fields";
import { Form, FormErrors, SubmitButton } from "@/components/kit/form/form";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import { api } from "@/components/kit/data/api-client";
import { rotationSchema, type Rotated } from "@/lib/contracts/automations/webhooks";
import { SecretDialog } from "./secret-dialog";

const OVERLAPS = [
  { value: "0", label: "At once" },
  { value: "3600", label: "In an hour" },
  { value: "86400", label: "In a day" },
  { value: "604800", label: "In a week" },
];

export function RotateButton({ name }: { name: string }) {
  const [stage, setStage] = useState<"asking" | Rotated>();
  const refresh = useRefresh();
  const close = () => setStage(undefined);
  async function rotate(body: object) {
    setStage(await api.post<Rotated>(automationPath(name, "/rotate-secret"), body));
    await refresh();
  }
  return (
    <>
      <Button icon={KeyRound} onClick={() => setStage("asking")}>
        Rotate secret
      </Button>
      {stage === "asking" && (
        <Modal title="Rotate the secret?" description="A new one is generated and shown once." onClose={close}>
          <Form
            schema={rotationSchema}
            defaultValues={{ overlap_s: "86400" }}
            prepare={({ overlap_s }) => ({ overlap_s: Number(overlap_s) })}
            askBeforeLeaving={false}
            onSubmit={rotate}
          >
            <FormErrors />
            <SelectField
              name="overlap_s"
              label="The old secret stops working"
              options={OVERLAPS}
              help="If it has leaked, stop it at once."
            />
            <div className="flex justify-end gap-2">
              <Button onClick={close}>Cancel</Button>
              <SubmitButton>Rotate</SubmitButton>
            </div>
          </Form>
        </Modal>
      )}
      {typeof stage === "object" && <SecretDialog secret={stage.secret} onClose={close} />}
    </>
  );
}
