import { type Design, emptyDesign, type Gap } from "../../design/design";
import { type Dialect, dialectOf } from "../../design/dialect";
import { ModelwrightError } from "../../design/error";
import type { Session } from "../../engines/postgres/connect/database";
import type { Detected } from "../../import/files";
import type { SourceFile } from "../../import/imported";
import { importSql } from "../../import/sql";
import { QUOTE } from "../../sql/dialect";
import { quoteText } from "../../sql/quote";
import type { Choices } from "../../upgrade/plan";
import { type Review, type ReviewChoices, reviewChange } from "../review";
import { comment, plainSql } from "../script";
import { CONVENTIONS, type Convention, conventionOf, type Migration, nextVersion } from "./conventions";
import { dataIn, dataLine } from "./data-line";
import { takeSnapshot } from "./drizzle-kit";
import { drizzleRecords, listedScripts } from "./drizzle-records";
import { readMigrationFolder, writeMigration } from "./folder";
import type { Tool } from "./tools";

export interface MigrationOptions extends Choices {
  /** For a folder that holds no migration yet. */
  tool?: Tool;
  /** What follows the version in the file's name. */
  name?: string;
  /** Gives an empty database at each call, in place of the one that would be started in memory. */
  scratch?: () => Promise<Session>;
}

export interface Written {
  review: Review;
  /** Inside the folder, the script that goes up first. None if no step may run. */
  paths: string[];
  /** What of the folder's scripts, the new one included, fails in a scratch database. */
  failures: Gap[];
}

const PRISMA_LOCK = "migration_lock.toml";

/** Writes the migration that leads from what the folder's scripts make to the design. `source` is where that was read. */
export async function writeNextMigration(
  folder: string,
  source: string,
  found: Detected,
  options: MigrationOptions = {},
): Promise<Written> {
  const { scratch, tool: chosen, name, ...choices } = options;
  const { dialect } = found.design;
  const stateOf = async (scripts: SourceFile[]): Promise<Design> =>
    scripts.length === 0
      ? { ...emptyDesign(folder), dialect }
      : (await importSql(scripts, folder, { session: await scratch?.(), target: dialectOf(found.design) })).design;
  const had = await readMigrationFolder(folder);
  const lock = had.find(({ path }) => path === PRISMA_LOCK);
  const seen = lock ? "prisma" : conventionOf(folder, had);
  let tool = seen ?? chosen ?? "plain";
  if (chosen && !tool.startsWith(chosen))
    throw new ModelwrightError(`${folder} already holds migrations for ${tool.replace(/1$/, "")}. Leave out --tool.`);
  const scripts = tool === "drizzle" ? listedScripts(had) : had.filter(({ path }) => path.endsWith(".sql"));
  const before = await stateOf(scripts);
  const data = dataIn(scripts);
  const review = withoutPastSteps(
    await reviewChange(before, found.design, { ...choices, toldKinds: kindsToldBy(found), data }, await scratch?.()),
    scripts,
  );
  const held = new Set(review.steps.flatMap((step) => (step.held ? step.id : [])));
  // Once the new column is in a file, the old one can no longer be renamed to it.
  const isOpen = review.likelyRenames.some(({ stepIds }) => stepIds.some((id) => held.has(id)));
  if (review.blockers.length > 0 || review.transactions.length === 0 || isOpen)
    return { review, paths: [], failures: before.gaps };

  const snapshot = tool.startsWith("drizzle") ? await takeSnapshot(folder, source, found) : undefined;
  if (snapshot) tool = snapshot.isRelease1 ? "drizzle1" : "drizzle";
  if (seen && seen !== tool)
    throw new ModelwrightError(
      `${folder} was written by another release of drizzle-kit than the one that is installed. Run drizzle-kit up, or install the project's own.`,
    );
  // golang-migrate's driver for SQLite opens a transaction, where its others do not.
  const convention = {
    ...CONVENTIONS[tool],
    ...(tool === "migrate" && dialect === "sqlite" && { style: { isWrapped: true } }),
  };
  const now = new Date();
  const migration: Migration = {
    version: nextVersion(convention, had, now),
    name: nameOf(name, review),
    up: dataLine(data, review.data) + plainSql(review, convention.style),
    down: "",
  };
  const after = await stateOf([...scripts, ...convention.files(migration).slice(0, 1)]);
  if (convention.hasDown(had)) {
    const undoing = { allowDestructive: true, renames: review.renamesBack };
    migration.down = downScript(review, await reviewChange(after, before, undoing, await scratch?.()), convention);
  }
  const files = [
    ...convention.files(migration),
    ...(tool === "prisma" && !lock ? [{ path: PRISMA_LOCK, text: `provider = "${dialect ?? "postgresql"}"\n` }] : []),
    ...(snapshot ? drizzleRecords(had, migration, snapshot, now) : []),
  ];
  await writeMigration(folder, had, files);
  return { review, paths: files.map(({ path }) => path), failures: after.gaps };
}

/** A team writes the rest into its migrations by hand, and does not mean the next one to remove it. */
function kindsToldBy({ kind, knowsModels }: Detected): ReviewChoices["toldKinds"] {
  if (kind === "drizzle" && !knowsModels) return ["view", "materializedView", "policy", "sequence"];
  return kind === "prisma" || kind === "dbml" ? [] : undefined;
}

/** A design remembers what its subclasses were stored as, and only the scripts show that those rows have been moved. */
function withoutPastSteps(review: Review, scripts: SourceFile[]): Review {
  const isWritten = (sql: string): boolean => scripts.some(({ text }) => text.includes(`${sql};`));
  const all = review.transactions.flatMap(({ steps }) => steps);
  const past = new Set(
    all.flatMap(({ id, statements, movesTypes }) => (movesTypes && statements.every(isWritten) ? id : [])),
  );
  return {
    ...review,
    steps: review.steps.filter(({ id }) => !past.has(id)),
    transactions: review.transactions
      .map((transaction) => ({ ...transaction, steps: transaction.steps.filter(({ id }) => !past.has(id)) }))
      .filter(({ steps }) => steps.length > 0),
  };
}

/** A statement that fails with this message. SQLite can only name it as a missing table. */
const REFUSALS: Record<Dialect, (message: string) => string> = {
  postgres: (message) => `DO ${quoteText(`BEGIN RAISE USING MESSAGE = ${quoteText(message)}; END`)}`,
  mysql: (message) => `SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = ${QUOTE.mysql.text(message.slice(0, 128))}`,
  sqlite: (message) => `SELECT * FROM ${QUOTE.sqlite.name(message)}`,
};

function downScript(up: Review, back: Review, { style }: Convention): string {
  const [blocker] = back.blockers;
  if (blocker) {
    const steps = [{ id: "", statements: [REFUSALS[dialectOf(back)](blocker.message)], movesTypes: false }];
    const script = plainSql({ ...back, transactions: [{ settings: [], steps }] }, style);
    return `${comment("This cannot be undone by itself. Write the way back in place of the statement below.")}\n${script}`;
  }
  const touchesValues =
    up.steps.some(({ held, risk }) => !held && risk === "losesData") ||
    up.transactions.some(({ steps }) =>
      steps.some(({ id, movesTypes }) => movesTypes || /\b(runSql|putRows) /.test(id)),
    );
  const caveat = touchesValues ? `${comment("This brings back the schema, and not the values.")}\n` : "";
  return caveat + (plainSql(back, style) || `${comment("The schema is as it was.")}\n`);
}

function nameOf(given: string | undefined, { steps }: Review): string {
  const running = steps.filter(({ held }) => !held);
  const main = running.find(({ subject }) => subject.effect !== "remove" && subject.table) ?? running[0];
  const words = (given ?? main?.summary.replace(/ \(.*/s, "") ?? "").toLowerCase().match(/[a-z\d]+/g) ?? ["change"];
  const rest = given === undefined && running.length > 1 ? "_and_more" : "";
  return (
    words
      .slice(0, given === undefined ? 6 : undefined)
      .join("_")
      .slice(0, 100) + rest
  );
}
