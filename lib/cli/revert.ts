import { confirmAndApply } from "./applying";
import { chooseDatabase } from "./database";
import { type ChoiceOptions, choicesOf } from "./options";

export async function revert(options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const engine = await chooseDatabase(options);
  const choices = choicesOf(options);
  await confirmAndApply(
    {
      plan: () => engine.planRevert(choices),
      apply: (given) => engine.applyRevert({ ...choices, ...given }),
      runsEmpty: true,
    },
    options.yes === true,
  );
}
