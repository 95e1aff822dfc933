import type { Constraint } from "../../../schema/schema";
import { stepsOf } from "../../common/plan/change";
import type { Unit, Work } from "../../common/plan/engine-sql";
import { foreignKeysOf, STAGING_PREFIX } from "../sql/tables";
import { quoteName } from "./clauses";
import { definitionUnits } from "./definition-units";
import { twinIn } from "./foreign-keys";
import type { ServerFacts } from "./server-facts";
import { KEY_CHECKS_OFF, KEY_CHECKS_ON, Statements } from "./statements";
import { TableStates } from "./table-states";
import { TableUnits } from "./table-units";

/** The statements for some steps, in order. Each commits by itself. */
export function unitsOf(facts: ServerFacts, work: Work): Unit[] {
  if (work.steps.length === 0) return [];
  const states = new TableStates(facts, work);
  const tables = new TableUnits(states, work);
  const { first, last } = definitionUnits(facts, work);
  return [
    ...first,
    ...renameUnits(work),
    ...tables.units,
    ...dropUnits(states, work),
    ...lateRules(states, tables),
    ...last,
  ];
}

/** One statement renames them all at once. A name that is passed on goes by way of a free one. */
function renameUnits(work: Work): Unit[] {
  const steps = stepsOf(work.steps, "renameTable");
  const pairs = steps.map(({ change }): [string, string] => [change.from, change.table.name]);
  const isPassedOn = pairs.some(([, to]) => pairs.some(([from]) => from.toLowerCase() === to.toLowerCase()));
  const moves = isPassedOn
    ? [
        ...pairs.map(([from], place) => [from, STAGING_PREFIX + place]),
        ...pairs.map(([, to], place) => [STAGING_PREFIX + place, to]),
      ]
    : pairs;
  const statement = `RENAME TABLE ${moves.map((names) => names.map(quoteName).join(" TO ")).join(", ")}`;
  return steps.length > 0
    ? [{ steps, statements: [statement], way: { kind: "note", message: "Instant: no row is read or written." } }]
    : [];
}

function dropUnits(states: TableStates, work: Work): Unit[] {
  return stepsOf(work.steps, "dropTable").map((step): Unit => {
    const state = states.all.get(step.change.table.name);
    // Only tables that go too can still point at it.
    const isPointedAt = [...states.keys()].some(({ child, parent }) => parent === state && child !== state);
    if (state) state.now = undefined;
    const drop = `DROP TABLE ${quoteName(step.change.table.name)}`;
    return { steps: [step], statements: isPointedAt ? [KEY_CHECKS_OFF, drop, KEY_CHECKS_ON] : [drop] };
  });
}

/**
 * The keys and checks that had to wait for their target or their name. A key that replaces another comes in the statement
 * that drops it. The server will not pass a name on within one statement, so that takes two.
 */
function lateRules(states: TableStates, tables: TableUnits): Unit[] {
  let count = 0;
  return [true, false].flatMap((isFirstRound) =>
    [...states.all.values()].flatMap((state): Unit[] => {
      const { now, goal } = state;
      if (!now || !goal) return [];
      const missing = goal.constraints.filter((rule) => !now.constraints.includes(rule));
      const going = foreignKeysOf(now).filter((key) => !goal.constraints.includes(key));
      const coming = missing.flatMap((rule): Constraint[] => {
        if (!isFirstRound || !states.isNameHeld(goal, rule)) return [rule];
        return rule.kind === "foreignKey" && twinIn(now, rule)
          ? [{ ...rule, name: `${STAGING_PREFIX}key_${++count}_${state.name.slice(0, 36)}` }]
          : [];
      });
      if (going.length + coming.length === 0) return [];
      const checksKeys = coming.some((rule) => rule.kind === "foreignKey" && !twinIn(now, rule));
      const steps = tables.stepsFor(state, [...going, ...missing]);
      return [new Statements().alter(state.name, states.swapRules(state, going, coming, checksKeys)).unit(steps)];
    }),
  );
}
