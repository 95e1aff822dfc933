import { connect } from "../postgres/connect";
import { planUpgrade, upgradeScript } from "../upgrade";
import type { Plan } from "../upgrade/plan";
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
  const { plan: planned, script } = await withStatus<{ plan: Plan; script?: string }>(
    "Comparing the database with the design…",
    async () =>
      options.sql ? upgradeScript(design, database, choices) : { plan: await planUpgrade(design, database, choices) },
  );
  if (script !== undefined) process.stdout.write(script);
  else if (options.json) process.stdout.write(`${JSON.stringify(planned, null, 2)}\n`);
  else say(planText(planned));
  if (options.check && planned.steps.length + planned.blockers.length > 0) process.exitCode = EXIT.differences;
}
