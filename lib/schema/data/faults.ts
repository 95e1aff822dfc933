import type { Waypoint } from "../../design/data";
import type { Design } from "../../design/design";
import { dataFault } from "../../sql/data-statements";
import { codeTokens, isWord } from "../../sql/tokens";
import { SqlChecker, type SqlFault } from "../references/faults";
import { findByName, qualifiedName, type Schema, type Table } from "../schema";

/** The tables and columns that a data step names, and this schema lacks. Where it cannot be sure, it says nothing. */
export function stepFaults(design: Design, schema: Schema, sql: string): SqlFault[] {
  // The checker knows statements as the body of a function.
  const head = "CREATE FUNCTION step() RETURNS void LANGUAGE sql AS $modelwright$";
  if (codeTokens(sql).some((token) => isWord(token, "merge"))) return [];
  return new SqlChecker(design, schema)
    .inDefinition({ kind: "function", name: "step", sql: `${head}${sql}\n$modelwright$` })
    .filter(({ kind }) => kind === "column" || kind === "relation")
    .map((fault) => ({ ...fault, start: fault.start - head.length, end: fault.end - head.length }));
}

/** The same for an editor, after what keeps the text from being a data step at all. */
export function faultsInStep(design: Design, schema: Schema, sql: string): SqlFault[] {
  const words = dataFault(sql);
  return words ? [{ kind: "syntax", start: 0, end: sql.length, words }] : stepFaults(design, schema, sql);
}

/** The schema, in which a step also finds what these tables have. */
export function withTables(schema: Schema, others: Table[]): Schema {
  const joined = (table: Table): Table => {
    const added = findByName(others, table)?.columns.filter(({ name }) =>
      table.columns.every((one) => one.name !== name),
    );
    return added?.length ? { ...table, columns: [...table.columns, ...added] } : table;
  };
  return {
    ...schema,
    tables: [...schema.tables.map(joined), ...others.filter((one) => !findByName(schema.tables, one))],
  };
}

/** The schema as a step with this waypoint finds it. */
export function schemaAt(schema: Schema, waypoint: Waypoint | undefined): Schema {
  const tables = (waypoint?.tables ?? []).map((table) => ({
    ...qualifiedName(table),
    columns: table.columns.map(({ name, type }) => ({ name, type })),
    indexes: [],
    constraints: [],
  }));
  return withTables(schema, tables);
}
