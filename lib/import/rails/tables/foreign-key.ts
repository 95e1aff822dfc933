import type { ReferentialAction } from "../../../design/association";
import type { Deferrable } from "../../../design/rule";
import { isTruthy, type Options, textOf, textOption } from "../ruby/value";

/** `delete` is the word of the foreigner gem, which gave Rails foreign keys before 4.2. */
const ACTIONS = new Map<string, ReferentialAction>([
  ["cascade", "cascade"],
  ["delete", "cascade"],
  ["nullify", "setNull"],
  ["restrict", "restrict"],
  ["set_default", "setDefault"],
]);

export function actionsOf(options: Options): { onDelete?: ReferentialAction; onUpdate?: ReferentialAction } {
  return {
    onDelete: ACTIONS.get(textOption(options, "on_delete") ?? textOption(options, "dependent") ?? ""),
    onUpdate: ACTIONS.get(textOption(options, "on_update") ?? ""),
  };
}

export function deferrableOf(options: Options): Deferrable | undefined {
  const value = options.get("deferrable");
  return textOf(value) === "deferred" ? "deferred" : isTruthy(value) ? "immediate" : undefined;
}
