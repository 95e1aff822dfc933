import { confirmAndApply } from "./applying";
import { chooseDatabase } from "./database";
import { type ChoiceOptions, choicesOf } from "./options";
import { readSource } from "./source";

export async function upgrade(source: string, options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const engine = await chooseDatabase(options);
  const choices = choicesOf(options);
  const design = await readSource(source, { target: engine.dialect });
  await confirmAndApply(
    {
      plan: () => engine.planUpgrade(design, choices),
      apply: (given) => engine.applyUpgrade(design, { ...choices, ...given }),
    },
    options.yes === true,
  );
}
