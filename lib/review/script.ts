import type { PlannedStep } from "../upgrade/plan";
import type { Review } from "./review";

/** How the program that runs a script wants it. */
export interface ScriptStyle {
  /** It opens a transaction before the script, and commits it afterwards. */
  isWrapped?: boolean;
  /** The line at which it splits a script into statements. */
  between?: string;
  /** The lines that it needs around a statement with a semicolon inside. */
  aroundNested?: [start: string, end: string];
}

/** The steps as plain SQL, with no psql command and no journal. Held steps are left out. */
export function plainSql({ steps, transactions }: Review, style: ScriptStyle = {}): string {
  const { isWrapped, between, aroundNested } = style;
  const told = new Map(steps.map((step) => [step.id, step]));
  const joint = between === undefined ? "\n" : `\n${between}\n`;
  const written = (statements: string[]): string =>
    statements
      .map((sql) => (aroundNested && sql.includes(";") ? aroundNested.join(`\n${sql};\n`) : `${sql};`))
      .join(joint);
  const blocks = transactions.flatMap(({ settings, steps: own }, place) => [
    written([...(isWrapped && place === 0 ? [] : ["BEGIN"]), ...settings]),
    ...own.map(({ id, statements }) => [...commentsOn(told.get(id)), written(statements)].join("\n")),
    written(isWrapped && place === transactions.length - 1 ? [] : ["COMMIT"]),
  ]);
  return blocks.length > 0 ? `${blocks.filter(Boolean).join(`${joint}\n`)}\n` : "";
}

/** All that `modelwright diff --sql` prints. A blocked change has comments and no statement. */
export function reviewSql(review: Review): string {
  const { notes, likelyRenames, blockers, steps } = review;
  const head = [
    ...(steps.length + blockers.length === 0 ? ["There is no difference."] : []),
    ...notes,
    ...likelyRenames.map(({ message, rename }) => `${message} If so, add --rename ${rename}`),
    ...blockers.map(({ message }) => `Blocked, so there is nothing to run: ${message}`),
  ].map((line) => `${comment(line)}\n`);
  return [head.join(""), blockers.length > 0 ? "" : plainSql(review)].filter(Boolean).join("\n");
}

function commentsOn(step: PlannedStep | undefined): string[] {
  if (!step) return [];
  return [comment(`${step.summary}${step.risk === "losesData" ? " (loses data)" : ""}`)];
}

/** One line, whatever a name holds. drizzle-kit would split a comment that held its breakpoint. */
export function comment(text: string): string {
  return `-- ${text.replace(/\s+/g, " ").replaceAll("-->", "- ->")}`;
}
