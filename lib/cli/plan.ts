import { connect } from "../postgres/connect";
import { planUpgrade, upgradeScript } from "../upgrade";
import { EXIT } from "./exit";
import { type ChoiceOptions, choicesOf, urlOf } from "./options";
import { planText } from "./plan-text";
import { readSource } from "./source";
import { say, withStatus } from "./terminal";

export async function plan(
  source: string,
  options: ChoiceOptions & { json?: boolean; sql?: boolean; check?: boolean },
): Promise<void> {
  const database = connect(urlOf(options));
  const choices = choicesOf(options);
  const design = await readSource(source);
  const planning = <Result>(work: () => Promise<Result>): Promise<Result> =>
    withStatus("Comparing the database with the design…", work);
  if (options.sql) process.stdout.write(await planning(() => upgradeScript(design, database, choices)));
  if (options.sql && !options.check) return;

  const planned = await planning(() => planUpgrade(design, database, choices));
  if (options.json) process.stdout.write(`${JSON.stringify(planned, null, 2)}\n`);
  else if (!options.sql) say(planText(planned));
  if (options.check && planned.steps.length + planned.blockers.length > 0) process.exitCode = EXIT.differences;
}
