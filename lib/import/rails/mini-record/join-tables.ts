import type { ManyToMany } from "../../../design/association";
import { unusedModelName } from "../../../design/edit/names";
import type { Field } from "../../../design/field";
import { derivedId, newId } from "../../../design/id";
import { pascalCase, underscore } from "../../../design/inflection";
import type { Model } from "../../../design/model";
import { defaultJoinTableName } from "../../../design/naming";
import { sparse } from "../../../schema/sparse";
import { type Join, joinOf } from "../associations/join";
import type { Declaration } from "../models/declarations";
import { placeInTable } from "../models/families";
import { textOf } from "../ruby/value";
import { adopt, type Context, type Table } from "./table";
import { targetOf } from "./target";

interface Side {
  table: Table;
  owner: Model;
  declaration: Declaration;
  join: Join;
}

/** Makes each join table once, whether one side declares it or both. As in the gem, one that exists is left as it is. */
export function addJoinTables(context: Context): void {
  const byTable = new Map<string, Side[]>();
  for (const table of context.tables.values()) {
    for (const [member, declarations] of table.declarations) {
      for (const declaration of declarations.filter(({ macro }) => macro === "has_and_belongs_to_many")) {
        const join = joinOf(declaration, table.draft.family.table, context.app.inflector);
        const side = { table, owner: context.models.get(member) ?? table.base, declaration, join };
        if (!context.tables.has(join.table)) byTable.set(join.table, [...(byTable.get(join.table) ?? []), side]);
      }
    }
  }
  // A through association can follow a many-to-many only from the side that declares it.
  const followed = followedNames(context);
  const isFollowed = ({ declaration }: Side): boolean => followed.has(declaration.name);
  for (const sides of byTable.values()) {
    const [side, ...others] = sides.toSorted((a, b) => Number(isFollowed(b)) - Number(isFollowed(a)));
    if (!side) continue;
    if (side.join.ownerColumn === side.join.targetColumn) {
      context.app.report.gap(
        side.declaration.site,
        `Both columns of ${side.join.table} would be ${side.join.ownerColumn}. Give association_foreign_key.`,
      );
      continue;
    }
    const isIndexed = !sides.some(({ table, declaration }) => table.draft.suppressed.has(declaration.name));
    const id =
      (isIndexed && others.length < 2 && !others.some(isFollowed) ? addManyToMany(context, side) : undefined) ??
      addJoinModel(context, side, isIndexed);
    if (isIndexed) adopt(context, id, { table: true });
  }
}

function followedNames({ tables }: Context): Set<string | undefined> {
  const declarations = [...tables.values()].flatMap((table) => [...table.declarations.values()].flat());
  return new Set(
    declarations
      .filter(({ options }) => options.has("through"))
      .flatMap(({ name, options }) => [textOf(options.get("through")), textOf(options.get("source")) ?? name]),
  );
}

function addManyToMany(context: Context, { table, owner, declaration, join }: Side): string | undefined {
  const [near, far] = [targetOf(context, table.draft.family.base), targetOf(context, declaration.target)];
  const target = declaration.target && context.models.get(declaration.target);
  if (!near || !far || !target || join.table.includes(".")) return undefined;
  const unless = (given: string, usual: string): string | false => (given !== usual || target === owner) && given;
  const association: ManyToMany = {
    kind: "manyToMany",
    id: newId(),
    name: declaration.name,
    targetId: target.id,
    ...sparse({
      joinTable: unless(join.table, defaultJoinTableName(table.draft.family.table, declaration.target?.table ?? "")),
      ownerColumn: unless(join.ownerColumn, `${underscore(owner.name)}_id`),
      targetColumn: unless(join.targetColumn, `${underscore(target.name)}_id`),
    }),
    foreignKeys: false,
  };
  owner.associations.push(association);
  adopt(context, derivedId(association.id, "owner"), { typeFrom: near.columnId });
  adopt(context, derivedId(association.id, "target"), { typeFrom: far.columnId });
  return association.id;
}

/** A many-to-many always has its indexes and both its models. Any other join table is a model without a key. */
function addJoinModel(context: Context, { table, declaration, join }: Side, isIndexed: boolean): string {
  const field = (name: string, target = targetOf(context, declaration.target)): Field => {
    const id = newId();
    adopt(context, id, { column: true, foreignKeys: true, ...sparse({ typeFrom: target?.columnId }) });
    return { id, name, type: target?.type ?? { kind: "sql", name: "bigint" } };
  };
  const near = field(join.ownerColumn, targetOf(context, table.draft.family.base));
  const fields = [near, field(join.targetColumn)].sort((a, b) => (a.name < b.name ? -1 : 1));
  const keys = fields.map(({ id }) => ({ columnId: id }));
  const model: Model = {
    id: newId(),
    name: unusedModelName(context.design, pascalCase(context.app.inflector.singular(join.table))),
    key: { kind: "none" },
    fields,
    associations: [],
    indexes: isIndexed
      ? [
          { id: newId(), keys, unique: true },
          { id: newId(), keys: keys.slice(1) },
        ]
      : [],
    constraints: [],
  };
  placeInTable(model, join.table);
  context.design.models.push(model);
  return model.id;
}
