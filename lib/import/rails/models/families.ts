import { newId } from "../../../design/id";
import type { Model } from "../../../design/model";
import { defaultTableName } from "../../../design/naming";
import { sparse } from "../../../schema/sparse";
import type { Report } from "../report";
import { qualifiedName } from "../tables/qualified-name";
import { lineOf, type ModelClass } from "./classes";

/** The classes that use one table. */
export interface Family {
  table: string;
  base: ModelClass;
  /** Each after its parent. */
  subclasses: ModelClass[];
  /** Further classes on the table, whose rows no type column tells apart. */
  aliases: ModelClass[];
}

/** The model that stands for each class. An alias has that of its base. */
export type ModelsByClass = Map<ModelClass, Model>;

export function familiesOf(
  classes: readonly ModelClass[],
  hasColumn: (table: string, column: string) => boolean,
): Family[] {
  const byTable = new Map<string, ModelClass[]>();
  for (const member of classes) {
    if (member.table !== undefined) byTable.set(member.table, [...(byTable.get(member.table) ?? []), member]);
  }
  return [...byTable].flatMap(([table, members]) => {
    const concrete = members.filter((member) => !member.isAbstract);
    const tops = concrete.filter((member) => !concrete.some((other) => isAbove(other, member)));
    // Of several classes on one table, the one that declares the most is the real one.
    const [base] = tops.toSorted((a, b) => b.calls.length - a.calls.length);
    if (!base) return [];
    const isTyped = base.typeColumn !== undefined && hasColumn(table, base.typeColumn);
    const subclasses = members.filter((member) => isTyped && isAbove(base, member));
    const aliases = concrete.filter((member) => member !== base && !subclasses.includes(member));
    return [{ table, base, subclasses, aliases }];
  });
}

export function membersOf({ base, subclasses, aliases }: Family): ModelClass[] {
  return [base, ...subclasses, ...aliases];
}

/** The classes whose declarations a member brings to its table: the ancestors outside the family, topmost first, then itself. */
export function sourcesOf(member: ModelClass, family: Family): ModelClass[] {
  const line = lineOf(member);
  const inside = line.findIndex((ancestor) => ancestor !== member && membersOf(family).includes(ancestor));
  return (inside < 0 ? line : line.slice(0, inside)).toReversed();
}

export function emptyModel({ name, isAbstract, storedAs }: ModelClass): Model {
  const traits = sparse({ abstract: isAbstract, storedAs: storedAs !== name && storedAs });
  return { id: newId(), name, ...traits, fields: [], associations: [], indexes: [], constraints: [] };
}

/** `table` is as Rails writes it, with any schema before a dot. */
export function placeInTable(model: Model, table: string): void {
  const { schema, name } = qualifiedName(table);
  if (name === defaultTableName(model.name)) delete model.table;
  else model.table = name;
  if (schema !== "public") model.schema = schema;
}

/** Makes the models around a family's base: its subclasses, and the abstract classes above it. Gives those that are new. */
export function addRelatives(family: Family, base: Model, models: ModelsByClass, report: Report): Model[] {
  const added: Model[] = [];
  const add = (modelClass: ModelClass): Model => {
    const model = emptyModel(modelClass);
    models.set(modelClass, model);
    added.push(model);
    return model;
  };
  models.set(family.base, base);
  let child = base;
  for (const ancestor of lineOf(family.base).slice(1)) {
    if (!ancestor.isAbstract || isAppWide(ancestor)) break;
    const parent = models.get(ancestor) ?? add(ancestor);
    child.parentId = parent.id;
    child = parent;
  }
  for (const subclass of family.subclasses)
    add(subclass).parentId = ((subclass.parent && models.get(subclass.parent)) ?? base).id;
  for (const alias of family.aliases) {
    models.set(alias, base);
    report.skip(
      alias.site,
      `No type column tells ${alias.name} from ${base.name} in ${family.table}, so both are the one model ${base.name}.`,
    );
  }
  return added;
}

/** A parent of all models would only clutter the canvas. */
function isAppWide({ name, calls }: ModelClass): boolean {
  return name.endsWith("ApplicationRecord") || calls.some((call) => call.name === "primary_abstract_class");
}

function isAbove(ancestor: ModelClass, member: ModelClass): boolean {
  return ancestor !== member && lineOf(member).includes(ancestor);
}
