import type { Design } from "../../../design/design";
import { compile } from "../../../schema/compile";
import { placeName } from "../../../schema/place-name";
import { qualifiedName, type Schema } from "../../../schema/schema";
import { noBindings } from "../../../upgrade/match/bindings";
import type { Choices, Plan } from "../../../upgrade/plan";
import { isAside, namesBetween } from "../plan/alignment";
import { bindingsAfter } from "../plan/bindings";
import { DesignGoals } from "../plan/design-goal";
import type { EngineSql, Unit } from "../plan/engine-sql";
import { Asker } from "../probe/asker";
import { Findings } from "../probe/finding";
import { arrange, planOf } from "./arrange";
import type { Intent } from "./intent";

export interface PlanBetween {
  plan: Plan;
  /** Those of the steps that are not held. */
  units: Unit[];
  /** The `renames` of a plan that leads back. */
  renamesBack: string[];
}

/** The upgrade of a database that was last brought to `from`. It asks no server, and tells nothing about rows. */
export async function planDifference(sql: EngineSql, from: Design, to: Design, choices: Choices): Promise<PlanBetween> {
  const compiled = compile(from);
  const live: Schema = { ...compiled, tables: compiled.tables.map((table) => sql.settle(table, undefined)) };
  const last = new DesignGoals(sql.dialect, from, {}).aim(sql, live, noBindings());
  const bindings = bindingsAfter(noBindings(), last.goal, []);
  const aim = new DesignGoals(sql.dialect, to, choices).aim(sql, live, bindings);
  const intent: Intent = { ...aim, name: to.name, design: to, notes: [], bindingsAfter: () => bindings };
  const asker = new Asker(sql, new Findings());
  const arranged = await arrange(asker, intent, choices);

  const { tables, columns } = namesBetween(live, aim.goal.aligned);
  const [newNames, named] = [
    new Map(tables),
    (name: string, member?: string) => placeName(qualifiedName({ name }), member),
  ];
  const renamesBack = [
    ...tables.flatMap(([old, name]) => (isAside(name) ? [] : `${named(name)}=${named(old)}`)),
    ...columns.flatMap(([table, pairs]) =>
      pairs.flatMap(([old, name]) =>
        isAside(name) ? [] : `${named(newNames.get(table) ?? table, name)}=${named(old)}`,
      ),
    ),
  ];
  return {
    plan: { fingerprint: "", server: { version: 0, database: "" }, ...planOf(asker, intent, arranged, choices) },
    units: arranged.units,
    renamesBack,
  };
}
