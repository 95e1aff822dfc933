import { openEngine } from "../engines";
import { confirmAndApply } from "./applying";
import { type ChoiceOptions, choicesOf, urlOf } from "./options";
import { readSource } from "./source";

export async function upgrade(source: string, options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const engine = openEngine(urlOf(options));
  const choices = choicesOf(options);
  const design = await readSource(source);
  await confirmAndApply(
    {
      plan: () => engine.planUpgrade(design, choices),
      apply: (given) => engine.applyUpgrade(design, { ...choices, ...given }),
    },
    options.yes === true,
  );
}
