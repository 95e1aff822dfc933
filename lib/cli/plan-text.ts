import { counted } from "../design/inflection";
import type { Blocker, LikelyRename, Plan, PlannedStep, Undone } from "../upgrade/plan";
import { RISK_WORDS } from "../upgrade/risks";

const UNDONE: Record<Undone, string> = {
  handChange: "undoes a change by hand",
  laterRelease: "undoes a later release",
  writes: "undoes later writes",
};

/** A plan for people to read. */
export function planText(plan: Plan): string {
  const { steps, blockers, server, unread } = plan;
  const title =
    steps.length + blockers.length === 0
      ? `The database ${server.database} ${unread ? "has all that could be read from the source" : "is up to date"}.`
      : `${counted(steps.length, "step")} for the database ${server.database} (${server.name ?? "PostgreSQL"} ${server.version}).`;
  return stepsText(title, plan);
}

export function stepsText(
  title: string,
  plan: Pick<Plan, "steps" | "blockers" | "likelyRenames" | "notes" | "reverts" | "cannotApply" | "unserved">,
): string {
  const { steps, blockers, likelyRenames, notes, reverts, cannotApply, unserved = [] } = plan;
  const later = steps.filter((step) => step.afterDeploy).length;
  const held = steps.filter((step) => step.held).length - later;
  return [
    [
      title,
      ...unserved,
      ...(reverts ? [undoneText(reverts)] : []),
      ...new Set([...notes, ...(cannotApply ? [cannotApply] : [])]),
    ].join("\n"),
    ...steps.map(stepText),
    ...likelyRenames.map(questionText),
    ...(held > 0
      ? [`${counted(held, "step")} held back. To run ${held === 1 ? "it" : "them"}, add --allow-destructive.`]
      : []),
    ...(later > 0 ? [`${counted(later, "step")} left for after the deploy: then upgrade without --expand.`] : []),
    ...blockers.map(blockerText),
  ].join("\n\n");
}

function undoneText({ id, kind, appliedAt, by, designName }: NonNullable<Plan["reverts"]>): string {
  return `This undoes ${kind} ${id} (${designName}, ${appliedAt}, by ${by}).`;
}

function questionText({ message, rename, isOpen }: LikelyRename): string {
  const word = shellWord(rename);
  return `${message}\n  If so, add --rename ${word}${isOpen ? `\n  If not, add --not-rename ${word}` : ""}`;
}

function stepText({ summary, sql, risk, held, afterDeploy, undoes, hazards }: PlannedStep, place: number): string {
  const marks = [
    afterDeploy ? "after the deploy" : held && "held back",
    undoes && UNDONE[undoes],
    risk !== "safe" && RISK_WORDS[risk],
  ].filter(Boolean);
  const lines = [...sql.split("\n"), ...hazards.map(({ message }) => `- ${message}`)];
  return [
    `${place + 1}. ${summary}${marks.length > 0 ? ` [${marks.join(", ")}]` : ""}`,
    ...lines.map((line) => `     ${line}`),
  ].join("\n");
}

function blockerText({ message, keys = [], wayOut }: Blocker): string {
  const lines = [`Blocked: ${message}`];
  if (keys.length > 0) lines.push(`For example: ${keys.join("; ")}`);
  if (wayOut?.kind === "fill") lines.push(`Add --fill ${shellWord(`${wayOut.target}=SQL`)}`);
  if (wayOut?.kind === "convert") lines.push(`Add --using ${shellWord(`${wayOut.target}=SQL`)}`);
  if (wayOut?.kind === "redefine" && wayOut.sql) lines.push("With the new names it reads:", ...wayOut.sql.split("\n"));
  return lines.join("\n  ");
}

function shellWord(text: string): string {
  return /^[\w.=]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
