import type { ReferentialAction } from "../../design/association";
import type { Gap } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { cutName } from "../../design/naming";
import { type ForeignKey, primaryKeyOf, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { attribute, type Blocks, columnsOf, entryNamed, itemsOf, mainArgument, ruleName, textOf } from "./blocks";
import type { Block, Entry } from "./parse";
import { emptyTable } from "./tables";

/** A relation field with its model. */
export interface End {
  model: Block;
  table: Table;
  field: Entry;
}

/** `near` holds the columns. */
export interface Link {
  near: End;
  far: End | undefined;
  key: ForeignKey;
}

/** Two list fields, for which Prisma makes a table of its own with the columns A and B. */
export interface Join {
  table: Table;
  ends: [End, End];
}

const ACTIONS: Record<string, ReferentialAction> = {
  Cascade: "cascade",
  Restrict: "restrict",
  SetNull: "setNull",
  SetDefault: "setDefault",
};

/** Pairs the relation fields, and gives the tables their foreign keys. */
export function readRelations(
  blocks: Blocks,
  tables: Map<Block, Table>,
  gaps: Gap[],
): { links: Link[]; joins: Join[] } {
  const relations = new Map<string, End[]>();
  for (const [model, table] of tables) {
    for (const field of model.entries) {
      const target = blocks.models.get(textOf(field.value) ?? "");
      const key = target && `${[model.name, target.name].sort()} ${relationName({ model, table, field })}`;
      if (key) relations.set(key, [...(relations.get(key) ?? []), { model, table, field }]);
    }
  }
  const found: { links: Link[]; joins: Join[] } = { links: [], joins: [] };
  for (const ends of relations.values()) {
    const holders = ends.filter(({ field }) => attribute(field, "relation")?.named.has("fields"));
    const join = holders.length === 0 && joinOf(ends, blocks.dialect);
    if (join) found.joins.push(join);
    else if (holders.length === 0)
      for (const { field } of ends)
        gaps.push({
          ...field.place,
          reason: "No side of this relation names its `fields`, and it is no many-to-many.",
        });
    for (const near of holders) {
      const model = blocks.models.get(textOf(near.field.value) ?? "");
      const table = model && tables.get(model);
      const key = table && foreignKeyOf(near, model, table, blocks.dialect);
      if (!key)
        gaps.push({ ...near.field.place, reason: "Its `fields` and `references` do not name as many columns each." });
      else {
        near.table.constraints.push(key);
        found.links.push({ near, far: ends.find((end) => !holders.includes(end)), key });
      }
    }
  }
  return found;
}

function relationName({ model, field }: End): string {
  return (
    textOf(mainArgument(attribute(field, "relation"), "name")) ?? [model.name, textOf(field.value)].sort().join("To")
  );
}

function foreignKeyOf(
  { model, table, field }: End,
  target: Block,
  { schema, name }: Table,
  dialect: Dialect,
): ForeignKey | undefined {
  const call = attribute(field, "relation");
  const fields = itemsOf(call?.named.get("fields"));
  const [columns, targetColumns] = [
    columnsOf(model, fields),
    columnsOf(target, itemsOf(call?.named.get("references"))),
  ];
  if (!columns || columns.length !== targetColumns?.length) return undefined;
  const isRequired = fields.some((each) => entryNamed(model, textOf(each))?.arity === "required");
  const action = (event: string, usual: string): ReferentialAction | undefined =>
    ACTIONS[textOf(call?.named.get(event)) ?? usual];
  return {
    kind: "foreignKey",
    name: ruleName(call, [table.name, ...columns], "_fkey", dialect),
    columns,
    target: { schema, name },
    targetColumns,
    ...sparse({
      onDelete: action("onDelete", isRequired ? "Restrict" : "SetNull"),
      onUpdate: action("onUpdate", "Cascade"),
    }),
  };
}

/** A is the model whose name sorts first; within one model, the field whose name does. */
function joinOf(ends: End[], dialect: Dialect): Join | undefined {
  const order = ({ model, field }: End): string => `${model.name} ${field.name}`;
  const [a, b, third] = ends.toSorted((one, other) => (order(one) < order(other) ? -1 : 1));
  if (!a || !b || third || ends.some(({ field }) => field.arity !== "list")) return undefined;
  const name = cutName(`_${relationName(a)}`);
  const named = (suffix: string): string => ruleName(undefined, [name], suffix, dialect);
  const table = emptyTable({ schema: a.table.schema, name }, dialect);
  if (dialect === "postgres")
    table.constraints.push({ kind: "primaryKey", name: named("_AB_pkey"), columns: ["A", "B"] });
  else
    table.indexes.push({
      kind: "index",
      name: named("_AB_unique"),
      keys: [{ column: "A" }, { column: "B" }],
      unique: true,
    });
  table.indexes.push({ kind: "index", name: named("_B_index"), keys: [{ column: "B" }] });
  for (const [column, { table: target }] of Object.entries({ A: a, B: b })) {
    const keyColumns = primaryKeyOf(target)?.columns ?? [];
    const type = target.columns.find((each) => each.name === keyColumns[0])?.type;
    if (type === undefined || keyColumns.length !== 1) return undefined;
    table.columns.push({ name: column, type, notNull: true });
    table.constraints.push({
      kind: "foreignKey",
      name: named(`_${column}_fkey`),
      columns: [column],
      target: { schema: target.schema, name: target.name },
      targetColumns: keyColumns,
      onDelete: "cascade",
      onUpdate: "cascade",
    });
  }
  return { table, ends: [a, b] };
}
