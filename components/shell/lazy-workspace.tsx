"use client";

import { type ReactElement, useSyncExternalStore } from "react";
import type { OpenedDesign } from "@/components/workspace/store";
import { OpeningPage } from "./opening-page";
import { Workspace } from "./workspace";

/**
 * Drawn in the browser alone: the canvas needs its window, and a large design would be drawn twice.
 * A dynamic import would be fetched only after hydration, and React holds its fallback for 300 ms.
 */
export function LazyWorkspace({ opened }: { opened: OpenedDesign }): ReactElement {
  const isInBrowser = useSyncExternalStore(
    () => () => undefined,
    () => true,
    () => false,
  );
  return isInBrowser ? <Workspace opened={opened} /> : <OpeningPage />;
}
