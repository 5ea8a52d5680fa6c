import { Notice } from "@/components/kit/ui/notice";
import { Snippet } from "@/components/kit/ui/snippet";
import { useAskBeforeLosing } from "./leave-guard";

export function ShownOnceSecret({ label, secret }: { label: string; secret: string }) {
  useAskBeforeLosing("secret");
  return (
    <div data-shown-once className="flex flex-col gap-2">
      <Notice tone="warning">Copy this {label} now. It will not be shown again.</Notice>
      <Snippet text={secret} label={label} />
    </div>
  );
}
