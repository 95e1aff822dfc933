import { forClient } from "../engines/mysql/plan/script";
import { tokensIn } from "../sql/dialect-tokens";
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
  /** It leaves the splitting of a script to MySQL's server, which knows no DELIMITER. */
  takesNested?: boolean;
}

/** Inside a transaction, SQLite passes over a PRAGMA that switches foreign keys off. So these stop a script that needs that. */
const REQUIRE_KEYS_OFF = [
  `CREATE TEMP TABLE modelwright_guard (is_off CONSTRAINT "run PRAGMA foreign_keys = OFF before this migration, or rows would be deleted" CHECK (is_off))`,
  "INSERT INTO modelwright_guard SELECT NOT foreign_keys FROM pragma_foreign_keys",
  "DROP TABLE modelwright_guard",
];

/** The steps as plain SQL, with no command of a client's and no journal. Held steps are left out. */
export function plainSql({ steps, transactions, dialect, needsKeysOff }: Review, style: ScriptStyle = {}): string {
  const { isWrapped, between, aroundNested, takesNested } = style;
  const told = new Map(steps.map((step) => [step.id, step]));
  const joint = between === undefined ? "\n" : `\n${between}\n`;
  const ended = (sql: string): string => {
    if (aroundNested && sql.includes(";")) return aroundNested.join(`\n${sql};\n`);
    if (dialect === "mysql" && !takesNested) return forClient(sql);
    return dialect && tokensIn(dialect, sql).at(-1)?.kind === "comment" ? `${sql}\n;` : `${sql};`;
  };
  const written = (statements: string[]): string => statements.map(ended).join(joint);
  const [before, after] = !needsKeysOff
    ? [[], []]
    : isWrapped
      ? [REQUIRE_KEYS_OFF, []]
      : [["PRAGMA foreign_keys = OFF", ...REQUIRE_KEYS_OFF], ["PRAGMA foreign_keys = ON"]];
  // On MySQL each statement commits by itself.
  const isOpened = (isOuter: boolean): boolean => dialect === "mysql" || (isWrapped === true && isOuter);
  const blocks = transactions.flatMap(({ settings, steps: own }, place) => [
    written([...before, ...(isOpened(place === 0) ? [] : ["BEGIN"]), ...settings]),
    ...own.map(({ id, statements }) => [...commentsOn(told.get(id)), written(statements)].join("\n")),
    written([...(isOpened(place === transactions.length - 1) ? [] : ["COMMIT"]), ...after]),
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
