import { join } from "node:path";
import type { Dialect } from "../design/dialect";
import { counted } from "../design/inflection";
import { writeNextMigration } from "../review/migrations";
import type { Tool } from "../review/migrations/tools";
import { EXIT } from "./exit";
import { type ChoiceOptions, choicesOf } from "./options";
import { stepsText } from "./plan-text";
import { describeGap, readDetected, SKIPPED_LISTED } from "./source";
import { say, warn, withStatus } from "./terminal";

export interface MigrationFlags extends ChoiceOptions {
  out: string;
  dialect?: Dialect;
  tool?: Tool;
  name?: string;
}

/** The steps go to standard error, so that a script can take the paths that were written from standard output. */
export async function exportMigration(source: string, options: MigrationFlags): Promise<void> {
  const { out, tool, name } = options;
  const choices = choicesOf(options);
  const found = await readDetected(source, SKIPPED_LISTED, { dialect: options.dialect });
  const { review, paths, failures } = await withStatus("Comparing the migrations with the design…", () =>
    writeNextMigration(out, source, found, { ...choices, tool, name }),
  );
  const { steps, blockers } = review;
  if (failures.length > 0)
    warn(
      `${counted(failures.length, "statement")} in ${out} failed in a scratch database:`,
      ...failures.map(describeGap),
    );
  if (steps.length + blockers.length === 0) return say(`The migrations in ${out} are up to date. Nothing was written.`);
  warn(stepsText(`${counted(steps.length, "step")} from the migrations in ${out} to the design.`, review), "");
  if (paths.length > 0) say(...paths.map((path) => join(out, path)));
  else warn("Nothing was written.");
  if (blockers.length > 0) process.exitCode = EXIT.blocked;
  else if (steps.some(({ held }) => held)) process.exitCode = EXIT.differences;
}
