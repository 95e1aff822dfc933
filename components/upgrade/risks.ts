import type { Tone } from "@/components/ui";
import type { PlannedStep } from "@/lib/upgrade/plan";

export type Risk = PlannedStep["risk"];

/** The worst last. */
export const RISKS: Record<Risk, { word: string; tone: Tone }> = {
  safe: { word: "safe", tone: "success" },
  breaksCode: { word: "breaks code", tone: "warning" },
  locks: { word: "locks", tone: "warning" },
  notChecked: { word: "not checked", tone: "warning" },
  removes: { word: "removes", tone: "warning" },
  losesData: { word: "loses data", tone: "danger" },
  blocked: { word: "blocked", tone: "danger" },
};
