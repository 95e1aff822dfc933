"use client";

import { CircleAlert } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Button, EmptyState } from "@/components/ui";

/** A whole page, for when there is no design to show. */
export function ErrorPage({ title, children }: { title: string; children: ReactNode }): ReactElement {
  const actions = (
    <>
      <Button onClick={() => location.reload()}>Reload</Button>
      <Button onClick={() => location.assign("/")}>Go to my designs</Button>
    </>
  );
  return (
    <main className="wrap-anywhere flex h-dvh">
      <EmptyState icon={CircleAlert} title={title} action={actions}>
        {children}
      </EmptyState>
    </main>
  );
}
