import type { Schema } from "../../../schema/schema";
import { splitExternal } from "../../../upgrade/goal/external";
import type { EngineSql } from "./engine-sql";
import { plainGoal } from "./goal";
import { planSteps } from "./steps";
import { workOf } from "./work";

/** A script that builds the schema in an empty database. It is pure, and asks no server. */
export function creationScript(sql: EngineSql, schema: Schema): string {
  const { own } = splitExternal(schema);
  const wanted = { ...own, tables: own.tables.map((table) => sql.settle(table, undefined)) };
  const goal = plainGoal({ ...own, tables: [], definitions: [] }, wanted);
  const units = sql.units(workOf(sql, goal, planSteps(sql, goal)));
  return units.map(({ statements }) => sql.script(statements)).join("\n");
}
