import type { PlannedStep } from "./plan";

/** The worst last. */
export const RISK_WORDS: Record<PlannedStep["risk"], string> = {
  safe: "safe",
  breaksCode: "breaks code",
  locks: "locks",
  notChecked: "not checked",
  removes: "removes",
  losesData: "loses data",
  blocked: "blocked",
};
