import type { QualifiedName } from "../../../schema/schema";
import { isKind, listOf, optionsOf, type Site, type Step, Unreadable, unreadable, type Value } from "../code/value";
import type { DeclaredTable, Reading } from "./reading";

/** One entry of a call to `relations()` or `defineRelations()`. */
export interface Relation {
  name: string;
  many: boolean;
  from: QualifiedName;
  to: QualifiedName;
  /** The far side of a relation has none. */
  columns: string[];
  targetColumns: string[];
  relationName: Value;
  /** A join table, with its columns that point at `from` and at `to`. */
  through?: { table: QualifiedName; columns: string[]; targetColumns: string[] };
  site: Site;
}

export function relationsOf(reading: Reading, { args = [], site }: Step): Relation[] {
  const from = reading.tableOf(args[0])?.table;
  const entries = reading.settled(args[1], { kind: "path", steps: [] });
  if (!from) throw new Unreadable("its table was not imported");
  if (!(entries instanceof Map)) throw unreadable(entries, "its object");
  return [...entries].flatMap(([name, value]) => {
    const [step] = isKind(value, "path") ? value.steps : [];
    const relation = reading.attempt(`The relation ${from.name}.${name}`, step?.site ?? site, (): Relation => {
      const to = reading.tableOf(step?.args?.[0])?.table;
      if (!step || !to) throw unreadable(step ? step.args?.[0] : value, "its target");
      const options = optionsOf(step.args?.[1]);
      const namesOf = (key: string): string[] =>
        listOf(options.get(key) ?? [], `its ${key}`).map((column) => reading.columnOf(column).name);
      const [columns, targetColumns] = [namesOf("fields"), namesOf("references")];
      return {
        name,
        many: step.name === "many",
        from,
        to,
        columns,
        targetColumns,
        relationName: options.get("relationName"),
        site: step.site,
      };
    });
    return relation ?? [];
  });
}

/** Drizzle 1.0's way, in which tables go by their keys in a schema object, and either side may give the columns. */
export function definedRelations(reading: Reading, { args: [schema, define] = [], site }: Step): Relation[] {
  const tableAt = (key = ""): DeclaredTable => {
    const declared = reading.tableOf(reading.evaluator.member(schema, key, site));
    if (!declared) throw new Unreadable(`the table ${key} was not imported`);
    return declared;
  };
  const columnAt = (value: Value): { table: QualifiedName; name: string; through: Value } => {
    const [owner, key, through] = isKind(value, "path") ? value.steps : [];
    const declared = owner && tableAt(owner.name);
    const name = declared?.names.get(key?.name ?? "");
    if (!declared || name === undefined) throw unreadable(value, "one of its columns");
    return { table: declared.table, name, through: through?.args?.[0] };
  };
  const relationOf = (owner: string, name: string, value: Value): Relation => {
    const [kind, step] = isKind(value, "path") ? value.steps : [];
    if (!kind || !step) throw unreadable(value, "its target");
    const options = optionsOf(step.args?.[0]);
    if (options.has("where")) throw new Unreadable("an association has no condition");
    const [near = [], far = []] = ["from", "to"].map((key) => [options.get(key) ?? []].flat().map(columnAt));
    const [nearJoin = [], farJoin = []] = [near, far].map((end) =>
      end.flatMap(({ through }) => (through ? columnAt(through) : [])),
    );
    const namesOf = (columns: { name: string }[]): string[] => columns.map((column) => column.name);
    return {
      name,
      many: kind.name === "many",
      from: tableAt(owner).table,
      to: tableAt(step.name).table,
      columns: namesOf(near),
      targetColumns: namesOf(far),
      relationName: options.get("alias"),
      through: nearJoin[0] && { table: nearJoin[0].table, columns: namesOf(nearJoin), targetColumns: namesOf(farJoin) },
      site: step.site,
    };
  };
  const relations = [...optionsOf(reading.settled(define, { kind: "path", steps: [] }))].flatMap(([owner, entries]) =>
    [...optionsOf(entries)].flatMap(([name, value]) => {
      const place = (isKind(value, "path") && value.steps.at(-1)?.site) || site;
      return reading.attempt(`The relation ${owner}.${name}`, place, () => relationOf(owner, name, value)) ?? [];
    }),
  );
  return relations.map((relation) => completed(relation, relations));
}

/** A side that gives no columns has those of the other side. */
function completed(relation: Relation, all: Relation[]): Relation {
  if (relation.columns.length > 0) return relation;
  const other = all.find(
    ({ from, to, relationName, columns }) =>
      columns.length > 0 && from === relation.to && to === relation.from && relationName === relation.relationName,
  );
  if (!other) return relation;
  const { through } = other;
  return {
    ...relation,
    columns: other.targetColumns,
    targetColumns: other.columns,
    through: through && { ...through, columns: through.targetColumns, targetColumns: through.columns },
  };
}
