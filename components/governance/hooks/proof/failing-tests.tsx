"use client";

import Link from "next/link";
import { useRouter } from "next/navigation";
import { useEffect, useRef } from "react";
import { toast } from "sonner";
import { useApi } from "@/components/kit/data/queries";
import { buttonClass } from "@/components/kit/ui/button";
import { plural } from "@/components/kit/ui/format";
import { Notice } from "@/components/kit/ui/notice";
import type { TestReport, TestResult } from "@/lib/contracts/proof/policy-tests";
import { testsUrl } from "./links";

const MAX_LISTED = 3;

export const useTestReport = () => useApi<TestReport>("/test-results", { refetchInterval: 15_000 });

const failuresIn = (report?: TestReport) => report?.results.filter(({ passed }) => !passed) ?? [];

const titleOf = ({ length }: TestResult[]) => `${plural(length, "saved test")} ${length === 1 ? "fails" : "fail"}`;

export function FailingTests() {
  const failures = failuresIn(useTestReport().data);
  if (failures.length === 0) return null;
  const link = (
    <Link href={testsUrl()} prefetch={false} className={buttonClass({ size: "sm" })}>
      See the tests
    </Link>
  );
  return (
    <Notice tone="danger" title={titleOf(failures)} action={link}>
      {failures.slice(0, MAX_LISTED).map(({ name, message }) => (
        <p key={name}>
          {name}: {message}
        </p>
      ))}
    </Notice>
  );
}

/** Says so at once, on whichever page is open, when a change breaks a test. */
export function TestWatcher() {
  const report = useTestReport().data;
  const router = useRouter();
  const known = useRef<Set<string>>(null);
  useEffect(() => {
    if (!report) return;
    const failures = failuresIn(report);
    const fresh = failures.filter(({ name }) => known.current?.has(name) === false);
    known.current = new Set(failures.map(({ name }) => name));
    if (fresh.length === 0) return;
    toast.error(`${titleOf(fresh)} now`, {
      description: fresh
        .slice(0, MAX_LISTED)
        .map(({ name }) => name)
        .join(", "),
      duration: 15_000,
      action: { label: "See why", onClick: () => router.push(testsUrl()) },
    });
  }, [report, router]);
  return null;
}
