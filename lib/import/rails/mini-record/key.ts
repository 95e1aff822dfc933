import { DIALECTS, type Dialect } from "../../../design/dialect";
import { derivedId } from "../../../design/id";
import { sparse } from "../../../schema/sparse";
import { attempt } from "../report";
import { isTruthy, stringValue, textOption, type Value } from "../ruby/value";
import type { ColumnSpec } from "../tables/table-definition";
import { adapterTableOptions, addKey, trailingSql } from "../tables/table-options";
import { addColumnId, adopt, type Context, type Table } from "./table";

/** Settles the key's columns. One that counts up or is a random uuid is derived, and any other becomes a field. */
export function readKey(context: Context, table: Table): void {
  const { definition, family, createTable } = table.draft;
  const { primaryKey, site } = family.base;
  const options = new Map(createTable?.options);
  if (primaryKey) options.set("primary_key", namesValue(primaryKey));
  table.key = [...definition.columns.values()].filter((column) => column.isKey).map((column) => column.name);
  attempt(context.app.report, createTable?.site ?? site, () => {
    if (table.key.length > 0) return;
    const declared = new Map(definition.columns);
    table.key = addKey(definition, options, createTable?.site ?? site);
    for (const [name, column] of declared) definition.columns.set(name, column);
  });
  table.draft.own(family.base);
  for (const name of table.key) table.draft.share(name, family.base);

  const column = table.key.length === 1 ? definition.columns.get(table.key[0] ?? "") : undefined;
  const type =
    column && (context.design.dialect ? adapterKeyType(column, context.design.dialect) : generatedType(column));
  if (!column || !type) return;
  definition.columns.delete(column.name);
  addColumnId(table, column.name, derivedId(table.base.id, "key"));
  if (type !== "bigint" || column.name !== "id")
    table.base.key = { kind: "generated", type, ...sparse({ column: column.name !== "id" && column.name }) };
}

/** Runs when all columns have their ids, since a key can be made of those of associations. */
export function finishKey(context: Context, { base, key, columnIds, draft }: Table): void {
  const ids = key.flatMap((name) => columnIds.get(name)?.[0] ?? []);
  for (const id of ids) adopt(context, id, { column: true });
  if (ids.length < key.length)
    context.app.report.gap(
      draft.family.base.site,
      `The primary key of ${base.name} names a column that it does not declare.`,
    );
  if (ids.length === 0 || ids.length < key.length) base.key = { kind: "none" };
  else if (ids[0] !== derivedId(base.id, "key")) base.key = { kind: "columns", columnIds: ids };
}

/** The options of `create_table` other than the key's. */
export function readTableOptions({ app: { report, dialect } }: Context, { base, draft }: Table): void {
  if (!draft.createTable) return;
  const { options, site } = draft.createTable;
  attempt(report, site, () => {
    if (dialect !== "postgres") {
      const { comment, ...own } = adapterTableOptions(options, site, report, dialect);
      Object.assign(base, sparse({ options: own, comment }));
      return;
    }
    const sql = trailingSql(options, site, report) ?? "";
    const [, partitionBy, list] = /^(?:PARTITION\s+BY\s+(.+?))?\s*(?:\bWITH\s*\(([^()]*)\))?$/is.exec(sql) ?? [];
    const pairs = list?.split(",").map((pair) => pair.split("=").map((part) => part.trim().replace(/^'(.*)'$/, "$1")));
    const parameters = Object.fromEntries(
      pairs?.map(([name = "", value = "true"]) => [name.toLowerCase(), value]) ?? [],
    );
    const tableOptions = sparse({ partitionBy, parameters, unlogged: isTruthy(options.get("unlogged")) });
    Object.assign(base, sparse({ options: tableOptions, comment: textOption(options, "comment") }));
    if (sql && !partitionBy && !list)
      report.skip(site, `The table options "${sql}" are left out. Of these, only PARTITION BY and WITH (…) are read.`);
    for (const name of ["temporary", "as"].filter((option) => isTruthy(options.get(option))))
      report.skip(site, `The option ${name} is left out: a model's table is an ordinary one.`);
  });
}

function generatedType({
  name,
  type,
  generation,
  default: given,
}: ColumnSpec): "bigint" | "integer" | "uuid" | undefined {
  if (type === "uuid")
    return given?.kind === "expression" && given.expression === "gen_random_uuid()" ? type : undefined;
  const counts = generation?.kind === "serial" || (name === "id" && !given);
  return counts && (type === "bigint" || type === "integer") ? type : undefined;
}

function adapterKeyType(
  { name, type, generation, default: given }: ColumnSpec,
  dialect: Dialect,
): "bigint" | "integer" | "uuid" | undefined {
  const { key, newUuid } = DIALECTS[dialect].derived;
  if (given?.kind === "expression" && given.expression === newUuid) return "uuid";
  const counts = generation?.kind === "serial" || (name === "id" && !given);
  return counts ? (["bigint", "integer"] as const).find((kind) => key[kind] === type) : undefined;
}

function namesValue(names: string[]): Value {
  return names.length === 1 ? stringValue(names.join()) : { kind: "list", items: names.map(stringValue) };
}
