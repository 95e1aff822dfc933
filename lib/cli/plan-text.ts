import { counted } from "../design/inflection";
import type { Blocker, Plan, PlannedStep } from "../upgrade/plan";
import { RISK_WORDS } from "../upgrade/risks";

/** A plan for people to read. */
export function planText(plan: Plan): string {
  const { steps, blockers, server, unread } = plan;
  const title =
    steps.length + blockers.length === 0
      ? `The database ${server.database} ${unread ? "has all that could be read from the source" : "is up to date"}.`
      : `${counted(steps.length, "step")} for the database ${server.database} (PostgreSQL ${server.version}).`;
  return stepsText(title, plan);
}

export function stepsText(title: string, plan: Pick<Plan, "steps" | "blockers" | "likelyRenames" | "notes">): string {
  const { steps, blockers, likelyRenames, notes } = plan;
  const held = steps.filter((step) => step.held).length;
  return [
    [title, ...notes].join("\n"),
    ...steps.map(stepText),
    ...likelyRenames.map(({ message, rename }) => `${message}\n  If so, add --rename ${shellWord(rename)}`),
    ...(held > 0
      ? [`${counted(held, "step")} held back. To run ${held === 1 ? "it" : "them"}, add --allow-destructive.`]
      : []),
    ...blockers.map(blockerText),
  ].join("\n\n");
}

function stepText({ summary, sql, risk, held, hazards }: PlannedStep, place: number): string {
  const marks = [held && "held back", risk !== "safe" && RISK_WORDS[risk]].filter(Boolean);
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
