import { connect } from "../postgres/connect";
import { applyUpgrade, planUpgrade } from "../upgrade";
import { confirmAndApply } from "./applying";
import { type ChoiceOptions, choicesOf, urlOf } from "./options";
import { readSource } from "./source";

export async function upgrade(source: string, options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const database = connect(urlOf(options));
  const choices = choicesOf(options);
  const design = await readSource(source);
  await confirmAndApply(
    {
      plan: () => planUpgrade(design, database, choices),
      apply: (given) => applyUpgrade(design, database, { ...choices, ...given }),
    },
    options.yes === true,
  );
}
