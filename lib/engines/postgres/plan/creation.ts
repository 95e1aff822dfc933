import type { Design } from "../../../design/design";
import { compilation } from "../../../schema/compile";
import { referenceRowsOf, type TableRows } from "../../../schema/data/reference-rows";
import { requireSound } from "../../../schema/problems/sound";
import type { Schema } from "../../../schema/schema";
import { splitExternal } from "../../../upgrade/goal/external";
import { planSteps } from ".";
import { putRows } from "./goal/data";
import { plainGoal } from "./goal/goal";
import { Speller } from "./samples/speller";
import { joinStatements, statementsOf } from "./statements/statements";
import type { Step } from "./steps/step";

const EMPTY: Schema = {
  tables: [],
  enums: [],
  definitions: [{ kind: "schema", name: "public", sql: "CREATE SCHEMA public", implied: true }],
};

/** A script that builds the schema in an empty database. It is pure, and asks no server. */
export function creationSql(schema: Schema, rows: TableRows[] = []): string {
  const steps = stepsToCreate(schema, rows);
  const hasRoutines = schema.definitions.some(({ kind }) => kind === "function" || kind === "procedure");
  // A function's body may name tables that come after it.
  const settings = hasRoutines ? [["SET check_function_bodies = off"]] : [];
  const blocks = [...settings, ...steps.map((step) => statementsOf(step.change))];
  return blocks.map((statements) => `${joinStatements(statements)}\n`).join("\n");
}

/** How many steps a plan against an empty database would have. */
export function countCreationSteps(design: Design): number {
  const compiled = compilation(design);
  requireSound(design, compiled);
  return stepsToCreate(compiled.schema, referenceRowsOf(compiled)).length;
}

function stepsToCreate(schema: Schema, rows: TableRows[]): readonly Step[] {
  const data = rows.map(({ table, set }) => ({ ...putRows(table, set, [schema]), had: [] }));
  return planSteps({ ...plainGoal(EMPTY, splitExternal(schema).own), data }, new Speller(false)).steps;
}
