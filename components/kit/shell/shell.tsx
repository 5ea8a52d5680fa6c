"use client";

import { Menu } from "lucide-react";
import { Dialog } from "radix-ui";
import { useState, type ReactNode } from "react";
import { IconButton } from "@/components/kit/ui/button";
import type { Me } from "@/lib/contracts/identity";
import { Logo } from "./logo";
import { Sidebar, type Badges } from "./sidebar";
import { ViewerContext } from "./viewer";

export function Shell({ me, badges, children }: { me: Me; badges: Badges; children: ReactNode }) {
  const [menuOpen, setMenuOpen] = useState(false);
  return (
    <ViewerContext value={me}>
      <a href="#content" className="fixed -top-20 left-2 z-50 rounded-md border bg-surface px-3 py-2 focus:top-2">
        Skip to content
      </a>
      <aside className="fixed inset-y-0 left-0 hidden w-56 lg:block">
        <Sidebar badges={badges} />
      </aside>
      <header className="sticky top-0 z-20 flex h-12 items-center justify-between border-b bg-surface px-4 lg:hidden">
        <Logo />
        <Dialog.Root open={menuOpen} onOpenChange={setMenuOpen}>
          <Dialog.Trigger asChild>
            <IconButton icon={Menu} label="Open menu" />
          </Dialog.Trigger>
          <Dialog.Portal>
            <Dialog.Overlay className="fixed inset-0 z-30 bg-scrim" />
            <Dialog.Content
              aria-describedby={undefined}
              className="fixed inset-y-0 right-0 z-30 w-64 border-l bg-canvas"
            >
              <Dialog.Title className="sr-only">Menu</Dialog.Title>
              <Sidebar badges={badges} onNavigate={() => setMenuOpen(false)} />
            </Dialog.Content>
          </Dialog.Portal>
        </Dialog.Root>
      </header>
      <main id="content" className="min-h-dvh bg-surface lg:ml-56 lg:border-l">
        <div className="mx-auto flex max-w-6xl flex-col gap-5 px-4 py-6 sm:px-8 sm:py-8">{children}</div>
      </main>
    </ViewerContext>
  );
}
