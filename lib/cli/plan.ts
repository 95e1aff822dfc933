import type { Plan } from "../upgrade/plan";
import { chooseDatabase } from "./database";
import { EXIT } from "./exit";
import { type ChoiceOptions, choicesOf } from "./options";
import { planText } from "./plan-text";
import { readSource } from "./source";
import { say, withStatus } from "./terminal";

export async function plan(
  source: string,
  options: ChoiceOptions & { json?: boolean; sql?: boolean; check?: boolean },
): Promise<void> {
  const engine = await chooseDatabase(options);
  const choices = choicesOf(options);
  const design = await readSource(source, { target: engine.dialect });
  const { plan: planned, script } = await withStatus<{ plan: Plan; script?: string }>(
    "Comparing the database with the design…",
    async () =>
      options.sql ? engine.upgradeScript(design, choices) : { plan: await engine.planUpgrade(design, choices) },
  );
  if (script !== undefined) process.stdout.write(script);
  else if (options.json) process.stdout.write(`${JSON.stringify(planned, null, 2)}\n`);
  else say(planText(planned));
  const mayDiffer = planned.unread !== undefined && !choices.allowDestructive;
  const due = planned.steps.filter(({ afterDeploy }) => !afterDeploy);
  if (options.check && (mayDiffer || due.length + planned.blockers.length > 0)) process.exitCode = EXIT.differences;
}
