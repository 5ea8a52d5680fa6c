import { ShownOnceSecret } from "@/components/kit/form/shown-once-secret";
import { Button } from "@/components/kit/ui/button";
import { Modal } from "@/components/kit/ui/modal";
import { Snippet } from "@/components/kit/ui/snippet";

export function SecretDialog({ secret, url, onClose }: { secret: string; url?: string; onClose: () => void }) {
  return (
    <Modal
      wide
      title="The webhook's secret"
      description="The sender signs with this string as it is, without decoding it."
      onClose={onClose}
    >
      <ShownOnceSecret label="secret" secret={secret} />
      {url && <Snippet label="listener URL" text={url} />}
      <Button variant="primary" className="self-end" onClick={onClose}>
        Done
      </Button>
    </Modal>
  );
}
