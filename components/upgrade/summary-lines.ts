import { counted, listed } from "@/lib/design/inflection";
import type { Choices, Hazard, LockMode, PlannedStep } from "@/lib/upgrade/plan";

const NAMES_LISTED = 3;
const STOPS_WRITES: LockMode[] = ["SHARE", "SHARE ROW EXCLUSIVE", "EXCLUSIVE", "ACCESS EXCLUSIVE"];

interface SummaryLine {
  topic: string;
  text: string;
  level: "calm" | "warning" | "danger";
}

/** What these steps together mean for the data and for a running app. Other topics get a line only where there is news. */
export function summarizePlan(steps: PlannedStep[], choices: Choices): SummaryLine[] {
  const withHazard = (...kinds: Hazard["kind"][]): PlannedStep[] =>
    steps.filter(({ hazards }) => hazards.some(({ kind }) => kinds.includes(kind)));
  const news = (topic: string, kind: Hazard["kind"], words: (names: string) => string): SummaryLine[] =>
    withHazard(kind).length > 0 ? [{ topic, text: words(subjectsOf(withHazard(kind))), level: "warning" }] : [];
  return [
    dataLine(withHazard("losesData", "changesValues"), withHazard("notChecked")),
    locksLine(steps, choices),
    ...news("Code", "breaksCode", (names) => `Running code that uses ${names} may break.`),
    ...news("Access", "access", (names) => `Who can read or write changes for ${names}.`),
    ...news("Revert", "notReverted", (names) => `It has limits for ${names}, as the steps say.`),
  ];
}

function dataLine(losing: PlannedStep[], unchecked: PlannedStep[]): SummaryLine {
  const line = (level: SummaryLine["level"], text: string): SummaryLine => ({ topic: "Data", text, level });
  if (losing.length > 0) return line("danger", `Destroys or changes values in ${subjectsOf(losing)}.`);
  if (unchecked.length > 0)
    return line("warning", `${counted(unchecked.length, "step")} could not be checked against the rows.`);
  return line("calm", "No value is lost.");
}

function locksLine(steps: PlannedStep[], { online }: Choices): SummaryLine {
  const locks = steps.flatMap((step) => step.locks ?? []).filter(({ mode }) => STOPS_WRITES.includes(mode));
  const names = (chosen: typeof locks): string[] => [...new Set(chosen.map(({ relation }) => relation))];
  const closed = names(locks.filter(({ mode }) => mode === "ACCESS EXCLUSIVE"));
  const readable = names(locks).filter((name) => !closed.includes(name));
  if (locks.length === 0) return { topic: "Locks", text: "No reader or writer has to wait.", level: "calm" };
  const waits = [
    closed.length > 0 && `reads and writes of ${listed(closed, NAMES_LISTED)}`,
    readable.length > 0 && `writes to ${listed(readable, NAMES_LISTED)}`,
  ].filter(Boolean);
  const rewritten = names(locks.filter(({ work }) => work === "rewrite"));
  const scanned = names(locks.filter(({ work }) => work === "scan")).filter((name) => !rewritten.includes(name));
  const work = [
    rewritten.length > 0 && `rewrites ${listed(rewritten, NAMES_LISTED)}`,
    scanned.length > 0 && `reads all of ${listed(scanned, NAMES_LISTED)}`,
  ].filter(Boolean);
  const span =
    work.length > 0 ? `while it ${work.join(" and ")}` : online ? "for a step at a time" : "until it commits";
  return {
    topic: "Locks",
    text: `Blocks ${waits.join(", and ")} ${span}.`,
    level: work.length > 0 ? "warning" : "calm",
  };
}

function subjectsOf(steps: PlannedStep[]): string {
  const names = new Set(
    steps.flatMap(({ subject: { table, column } }) => (table ? [column ? `${table}.${column}` : table] : [])),
  );
  const others = steps.filter(({ subject }) => !subject.table).length;
  return listed(
    [...names, ...(others > 0 ? [counted(others, names.size > 0 ? "other object" : "object")] : [])],
    NAMES_LISTED,
  );
}
