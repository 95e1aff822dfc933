import { openEngine } from "../engines";
import { confirmAndApply } from "./applying";
import { type ChoiceOptions, choicesOf, urlOf } from "./options";

export async function revert(options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const engine = openEngine(urlOf(options));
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
