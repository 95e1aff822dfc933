"use client";

import dynamic from "next/dynamic";
import { Opening } from "./opening";

/** Drawn in the browser alone: the canvas needs its window, and a large design would be drawn twice. */
export const LazyWorkspace = dynamic(async () => (await import("./workspace")).Workspace, {
  ssr: false,
  loading: Opening,
});
