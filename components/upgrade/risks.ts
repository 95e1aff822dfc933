import type { Tone } from "@/components/ui";
import type { PlannedStep } from "@/lib/upgrade/plan";
import { RISK_WORDS } from "@/lib/upgrade/risks";

type Risk = PlannedStep["risk"];

/** The worst last. */
export const RISKS: Record<Risk, { word: string; tone: Tone }> = {
  safe: { word: RISK_WORDS.safe, tone: "success" },
  breaksCode: { word: RISK_WORDS.breaksCode, tone: "warning" },
  locks: { word: RISK_WORDS.locks, tone: "warning" },
  notChecked: { word: RISK_WORDS.notChecked, tone: "warning" },
  removes: { word: RISK_WORDS.removes, tone: "warning" },
  losesData: { word: RISK_WORDS.losesData, tone: "danger" },
  blocked: { word: RISK_WORDS.blocked, tone: "danger" },
};
