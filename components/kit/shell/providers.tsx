"use client";

import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { Toaster } from "sonner";
import { LeaveGuard } from "@/components/kit/form/leave-guard";
import { buttonClass } from "@/components/kit/ui/button";
import { ApiError } from "@/components/kit/data/api-client";

function createQueryClient() {
  const retry = (failures: number, error: Error) =>
    failures < 1 && error instanceof ApiError && (error.status === 0 || error.status >= 500);
  // "always": a gateway on this machine or network can be reached while the browser calls itself offline.
  const networkMode = "always";
  return new QueryClient({
    defaultOptions: { queries: { retry, networkMode, staleTime: 2000 }, mutations: { networkMode } },
  });
}

export function Providers({ children }: { children: ReactNode }) {
  const [client] = useState(createQueryClient);
  return (
    <QueryClientProvider client={client}>
      <LeaveGuard>{children}</LeaveGuard>
      <Toaster
        position="bottom-left"
        toastOptions={{
          unstyled: true,
          classNames: {
            toast:
              "flex w-full items-center gap-2 rounded-lg border bg-surface p-3 font-sans text-sm text-fg shadow-lg",
            error: "[&_svg]:text-danger",
            content: "min-w-0 flex-1 wrap-anywhere",
            description: "text-xs text-muted!",
            actionButton: buttonClass({ size: "sm" }),
          },
        }}
      />
    </QueryClientProvider>
  );
}
