import { type Design, emptyDesign } from "../design/design";
import type { Dialect } from "../design/dialect";
import { counted } from "../design/inflection";
import type { ImportOptions } from "../import/imported";
import { NotInRevision } from "../import/revision";
import { reviewMarkdown } from "../review/markdown";
import { reviewChange } from "../review/review";
import { reviewSql } from "../review/script";
import { EXIT } from "./exit";
import { type ChoiceOptions, choicesOf } from "./options";
import { stepsText } from "./plan-text";
import { readSource } from "./source";
import { say, warn, withStatus } from "./terminal";

interface DiffOptions extends ChoiceOptions {
  dialect?: Dialect;
  json?: boolean;
  sql?: boolean;
  markdown?: boolean;
  check?: boolean;
}

export async function diff(old: string, next: string, options: DiffOptions): Promise<void> {
  // It runs nothing, so it holds nothing back.
  const choices = { ...choicesOf(options), allowDestructive: true };
  const { dialect } = options;
  const first = await readEarlier(old, { dialect });
  // A source that fits any database, such as plain SQL or Ruby models, takes the dialect of the other.
  const to = await readSource(next, { dialect, target: first.dialect });
  const from = to.dialect && !first.dialect ? await readEarlier(old, { target: to.dialect }) : first;
  const review = await withStatus("Comparing the two…", () => reviewChange(from, to, choices));
  const {
    transactions: _transactions,
    renamesBack: _renamesBack,
    needsKeysOff: _needsKeysOff,
    data: _data,
    ...plan
  } = review;
  const differs = plan.steps.length + plan.blockers.length > 0;
  if (options.sql) process.stdout.write(reviewSql(review));
  else if (options.markdown) say(reviewMarkdown(review, from, to).trimEnd());
  else if (options.json) process.stdout.write(`${JSON.stringify(plan, null, 2)}\n`);
  else
    say(
      stepsText(
        differs ? `${counted(plan.steps.length, "step")} from the old to the new.` : "There is no difference.",
        plan,
      ),
    );
  if (plan.blockers.length > 0) process.exitCode = EXIT.blocked;
  else if (options.check && (differs || plan.unread)) process.exitCode = EXIT.differences;
}

/** The branch that first adds a design is reviewed too. */
async function readEarlier(source: string, options: ImportOptions): Promise<Design> {
  try {
    return await readSource(source, options);
  } catch (error) {
    if (!(error instanceof NotInRevision)) throw error;
    warn(`${error.message} It is taken as empty.`);
    return emptyDesign(source);
  }
}
