import { connect } from "../postgres/connect";
import { applyRevert, planRevert } from "../upgrade";
import { confirmAndApply } from "./applying";
import { type ChoiceOptions, choicesOf, urlOf } from "./options";

export async function revert(options: ChoiceOptions & { yes?: boolean }): Promise<void> {
  const database = connect(urlOf(options));
  const choices = choicesOf(options);
  await confirmAndApply(
    {
      plan: () => planRevert(database, choices),
      apply: (given) => applyRevert(database, { ...choices, ...given }),
      runsEmpty: true,
    },
    options.yes === true,
  );
}
