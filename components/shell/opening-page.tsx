import type { ReactElement } from "react";
import { Spinner } from "@/components/ui/spinner";

export function OpeningPage(): ReactElement {
  return (
    <main className="grid h-dvh place-items-center bg-canvas">
      <Spinner label="Opening your design…" />
    </main>
  );
}
