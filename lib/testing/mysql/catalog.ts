import type { MysqlDatabase } from "./scratch-database";

const own = (column: string): string => `${column} = database() AND table_name NOT LIKE 'modelwright%'`;
const FACTS = [
  `'table', table_name, engine, table_collation, table_comment, create_options FROM information_schema.tables WHERE ${own("table_schema")}`,
  `'column', table_name, column_name, column_type, is_nullable, column_default, extra, collation_name, column_comment, generation_expression
   FROM information_schema.columns WHERE ${own("table_schema")}`,
  `'index', table_name, index_name, non_unique, seq_in_index, column_name, sub_part, index_type, collation, index_comment
   FROM information_schema.statistics WHERE ${own("table_schema")}`,
  `'key', table_name, constraint_name, column_name, referenced_table_name, referenced_column_name FROM information_schema.key_column_usage
   WHERE ${own("table_schema")} AND referenced_table_name IS NOT NULL`,
  `'actions', constraint_name, update_rule, delete_rule FROM information_schema.referential_constraints WHERE ${own("constraint_schema")}`,
  `'check', check_clause FROM information_schema.check_constraints WHERE constraint_schema = database()`,
  `'partition', table_name, partition_name, partition_expression, partition_description FROM information_schema.partitions
   WHERE ${own("table_schema")} AND partition_name IS NOT NULL`,
  `'view', table_name, replace(view_definition, concat('\`', database(), '\`.'), ''), security_type FROM information_schema.views WHERE ${own("table_schema")}`,
  "'trigger', trigger_name, event_object_table, action_timing, event_manipulation, trim(TRAILING ';' FROM action_statement), sql_mode FROM information_schema.triggers WHERE trigger_schema = database()",
  "'routine', routine_name, trim(TRAILING ';' FROM routine_definition), is_deterministic, sql_mode FROM information_schema.routines WHERE routine_schema = database()",
  "'event', event_name, event_definition, interval_value, interval_field FROM information_schema.events WHERE event_schema = database()",
];

/** The schema as the server's own catalog tells it, a line for each fact, apart from the order of columns. */
export async function catalogOf(database: MysqlDatabase): Promise<string[]> {
  const results = await database.results(FACTS.map((query) => `SELECT ${query}`).join(";"));
  return results.flatMap((rows) => rows.map((row) => Object.values(row).join(" | "))).sort();
}

/** Every row of every table, with its columns in their order. */
export async function rowsOf(database: MysqlDatabase): Promise<Record<string, string[]>> {
  const tables = await database.sql(
    `SELECT table_name AS name FROM information_schema.tables WHERE ${own("table_schema")} AND table_type = 'BASE TABLE'`,
  );
  const results = await database.results(
    ["DO 0", ...tables.map(({ name }) => `SELECT * FROM \`${name.replaceAll("`", "``")}\``)].join(";"),
  );
  return Object.fromEntries(
    tables.map(({ name }, place) => [name, (results[place + 1] ?? []).map((row) => JSON.stringify(row)).sort()]),
  );
}
