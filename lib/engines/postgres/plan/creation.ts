import type { Design } from "../../../design/design";
import { compilation } from "../../../schema/compile";
import type { Schema } from "../../../schema/schema";
import { requireSound } from "../preview/design-intent";
import { diff } from "./diff";
import { plainGoal } from "./goal/goal";
import { order } from "./order/order";
import { Speller } from "./samples/speller";
import { joinStatements, statementsOf } from "./statements/statements";

const EMPTY: Schema = {
  tables: [],
  enums: [],
  definitions: [{ kind: "schema", name: "public", sql: "CREATE SCHEMA public", implied: true }],
};

/** A script that builds the schema in an empty database. It is pure, and asks no server. */
export function creationSql(schema: Schema): string {
  const steps = order(diff(EMPTY, plainGoal(schema), new Speller()));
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
  return diff(EMPTY, plainGoal(compiled.schema), new Speller()).steps.length;
}
