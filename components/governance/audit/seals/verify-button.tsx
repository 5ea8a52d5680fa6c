import { ShieldCheck } from "lucide-react";
import Link from "next/link";
import { useState } from "react";
import { useAction, useApi } from "@/components/kit/data/queries";
import { Button } from "@/components/kit/ui/button";
import { download } from "@/components/kit/ui/download";
import { Facts } from "@/components/kit/ui/facts";
import { Modal } from "@/components/kit/ui/modal";
import { Notice } from "@/components/kit/ui/notice";
import { Snippet } from "@/components/kit/ui/snippet";
import { api, apiUrl } from "@/components/kit/data/api-client";
import type { AuditKey, AuditProblem, Verification } from "@/lib/contracts/audit/seals";

export function VerifyButton() {
  const [isOpen, setOpen] = useState(false);
  const verification = useAction(() => api.post<Verification>("/audit/verify"), { inlineError: true });
  function start() {
    setOpen(true);
    if (!verification.isPending) verification.mutate();
  }
  return (
    <>
      <Button icon={ShieldCheck} onClick={start}>
        Verify
      </Button>
      {isOpen && (
        <Modal
          wide
          title="Verify the audit"
          description="Each call and change record is compared with the signed hash chain."
          onClose={() => setOpen(false)}
        >
          {verification.isPending && <Notice>Checking every record. A large audit takes some minutes.</Notice>}
          {verification.error && <Notice tone="danger">{verification.error.message}</Notice>}
          {verification.data && <Result result={verification.data} />}
          <OfflineCheck />
        </Modal>
      )}
    </>
  );
}

function Result({
  result: { ok, checked, problems, problem_count, expired_before, checkpoints },
}: {
  result: Verification;
}) {
  const seals = checkpoints.map(({ chain, seq, hash }) => [
    chain === "calls" ? "Last call seal" : "Last change seal",
    <code key={chain} className="font-mono text-xs">{`${seq} ${hash}`}</code>,
  ]);
  return (
    <>
      <Notice tone={ok ? "neutral" : "danger"} title={ok ? "The audit is intact" : "The audit was tampered with"}>
        Records checked: {checked.toLocaleString()}.{!ok && ` Problems found: ${problem_count.toLocaleString()}.`}
      </Notice>
      {!ok && (
        <ul aria-label="Problems" tabIndex={0} className="max-h-64 divide-y overflow-auto rounded-lg border">
          {problems.map((problem, index) => (
            <Problem key={index} problem={problem} />
          ))}
        </ul>
      )}
      <Facts
        items={{
          ...Object.fromEntries(seals),
          Retention: expired_before && `Calls before ${new Date(expired_before).toLocaleString()} are deleted`,
        }}
      />
    </>
  );
}

function Problem({ problem: { kind, chain, record_id, message } }: { problem: AuditProblem }) {
  const canOpen = chain === "calls" && record_id !== null && kind !== "removed";
  return (
    <li className="px-3 py-2 wrap-anywhere">
      {message}.{" "}
      {canOpen && (
        <Link className="underline" href={`?${new URLSearchParams({ open: record_id })}`}>
          Open the record
        </Link>
      )}
    </li>
  );
}

function OfflineCheck() {
  const { data } = useApi<AuditKey>("/audit/public-key");
  return (
    <section className="flex flex-col items-start gap-2 border-t pt-4 *:max-w-full">
      <h3 className="font-medium">Let someone else check it</h3>
      <p className="text-muted">They need only the sealed export and this command, which holds the public key.</p>
      {data && (
        <Snippet
          label="verification command"
          text={`gatehouse audit verify gatehouse-audit-sealed.jsonl --public-key ${data.public_key}`}
        />
      )}
      <Button onClick={() => download(apiUrl("/audit/export", { format: "sealed" }))}>
        Download the sealed export
      </Button>
    </section>
  );
}
