import { type DefinitionName, definitionKey } from "../design/definition";
import type { Design } from "../design/design";
import { planDifference } from "../engines/common/preview/between";
import { OUR_MODE } from "../engines/mysql/plan/server-facts";
import { plannerOf } from "../engines/planners";
import type { PlanBetween } from "../engines/postgres/route/between";
import { compile } from "../schema/compile";
import type { Choices } from "../upgrade/plan";

export interface DialectPlan extends PlanBetween {
  /** On SQLite, it drops or rebuilds a table that a foreign key points at. With foreign keys on, that would delete rows. */
  needsKeysOff?: true;
}

/** The steps between two designs for SQLite or MySQL, from the engine's planner alone. */
export async function planInDialect(
  dialect: "sqlite" | "mysql",
  [from, to]: [Design, Design],
  choices: Choices,
  toldKinds?: DefinitionName["kind"][],
): Promise<DialectPlan> {
  const listed = new Set(to.definitions.map(definitionKey));
  const untold = from.definitions.filter(
    (one) => toldKinds?.includes(one.kind) === false && !listed.has(definitionKey(one)),
  );
  // What could not be read on either side may be there, or wanted, all the same.
  const target = { ...to, definitions: [...to.definitions, ...untold], gaps: [...to.gaps, ...from.gaps] };
  const { plan, units, renamesBack } = await planDifference(plannerOf(dialect), from, target, choices);
  const steps = units.map(({ steps: own, statements }) => ({
    id: own.at(-1)?.id ?? "",
    statements,
    movesTypes: own.every(({ change }) => change.kind === "updateRows" && change.purpose === "move"),
  }));
  const changed = new Set(
    units.flatMap((unit) =>
      unit.steps.flatMap(({ change }) =>
        "table" in change && unit.statements.some((sql) => sql.startsWith("DROP TABLE")) ? change.table.name : [],
      ),
    ),
  );
  const isPointedAt = [from, to].some((design) =>
    compile(design).tables.some(({ constraints }) =>
      constraints.some((rule) => rule.kind === "foreignKey" && changed.has(rule.target.name)),
    ),
  );
  return {
    plan,
    transactions: steps.length > 0 ? [{ settings: dialect === "mysql" ? [OUR_MODE] : [], steps }] : [],
    renamesBack,
    ...(dialect === "sqlite" && isPointedAt && { needsKeysOff: true }),
  };
}
