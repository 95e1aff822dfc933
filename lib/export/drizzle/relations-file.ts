import type { BelongsTo, Has, Polymorphic } from "../../design/association";
import { singular, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import type { Column, Table } from "../../schema/schema";
import { importLine, lines, sourceText } from "../typescript/declaration";
import { array, arrow, call, chain, type Entry, object, tallObject, text } from "../typescript/expression";
import { camelName, Scope } from "../typescript/identifier";
import { print } from "../typescript/print";
import { GENERATED } from "./header";
import { type Names, RESERVED_PROPERTIES } from "./names";

/** Columns of one table that point at another, with what each side calls the other. */
interface Pointer {
  from: Table;
  to: Table;
  columns: Column[];
  targetColumns: Column[];
  name: string;
  reader?: Has | undefined;
}

/** A type-and-id pair gets no relation: Drizzle's cannot compare the type, and would join rows of the wrong table. */
export function relationsFile(names: Names): string {
  const pointers = [...linkPointers(names), ...joinPointers(names)];
  const pairOf = ({ from, to }: Pointer): string => [names.ofTable(from), names.ofTable(to)].sort().join();
  const pairs = new Map<string, number>();
  for (const pointer of pointers) pairs.set(pairOf(pointer), (pairs.get(pairOf(pointer)) ?? 0) + 1);
  const isAmbiguous = (pointer: Pointer): boolean => pointer.from === pointer.to || pairs.get(pairOf(pointer)) !== 1;

  const sides = new Map<Table, { scope: Scope; entries: Entry[]; helpers: Set<string> }>();
  const add = (table: Table, choices: string[], helper: string, value: (key: string) => Entry["value"]): string => {
    const taken = (): string[] => [
      ...RESERVED_PROPERTIES,
      ...table.columns.map((column) => names.ofColumn(table, column)),
    ];
    const side = sides.get(table) ?? { scope: new Scope(taken()), entries: [], helpers: new Set() };
    sides.set(table, side);
    const key = side.scope.claim(choices.map(camelName));
    side.entries.push({ key, value: value(key) });
    side.helpers.add(helper);
    return key;
  };
  const relationName = (pointer: Pointer, key: string): string | false =>
    isAmbiguous(pointer) && text(`${names.ofTable(pointer.from)}.${key}`);
  const list = (table: Table, columns: Column[]): Entry["value"] =>
    array(columns.map((column) => `${names.ofTable(table)}.${names.ofColumn(table, column)}`));

  const keyed = pointers.map((pointer) => {
    const { from, to, name } = pointer;
    const [fields, references] = [list(from, pointer.columns), list(to, pointer.targetColumns)];
    const key = add(from, [name, `${name}_record`], "one", (claimed) =>
      chain(
        call("one", names.ofTable(to), object({ fields, references, relationName: relationName(pointer, claimed) })),
      ),
    );
    return { pointer, key };
  });
  for (const { pointer, key } of keyed) {
    const name = relationName(pointer, key);
    // Drizzle can name the far side of a one-to-one only by typing it as never null.
    const helper = pointer.reader?.kind === "hasOne" && !name ? "one" : "many";
    const given = pointer.reader?.kind === "hasMany" || helper === "one" ? pointer.reader?.name : undefined;
    const fallback = `${pointer.from.name}_by_${key}`;
    add(pointer.to, [given ?? (name ? fallback : pointer.from.name), fallback], helper, () =>
      chain(call(helper, names.ofTable(pointer.from), name && object({ relationName: name }))),
    );
  }

  const blocks = names.compiled.schema.tables.flatMap((table) => {
    const side = sides.get(table);
    if (!side) return [];
    const config = arrow(`({ ${[...side.helpers].join(", ")} })`, tallObject(side.entries));
    const variable = names.ofTable(table);
    return [print(`export const ${variable}Relations = `, chain(call("relations", variable, config)), ";")];
  });
  if (blocks.length === 0) return sourceText(GENERATED, "export {};");
  const tables = [...sides.keys()].map((table) => names.ofTable(table));
  return sourceText(
    GENERATED,
    lines('import { relations } from "./runtime/drizzle";', importLine(tables, "./schema")),
    ...blocks,
  );
}

function linkPointers(names: Names): Pointer[] {
  const { lineage, tableOf, referencesOf } = names.compiled;
  const pointersOf = (base: Model, owner: Model, link: BelongsTo | Polymorphic): Pointer[] =>
    referencesOf(base.id, link).flatMap(({ targetId, columns, targetColumns }) => {
      const [from, to, target] = [tableOf(base.id), tableOf(targetId), lineage.model(targetId)];
      if (!from || !to || !target) return [];
      // One that reads only a subclass holds fewer rows than the relation, so it cannot lend its name.
      const readsAll = (id: string): boolean => id === owner.id || id === base.id;
      const reader = [target, ...lineage.ancestorsOf(target)]
        .flatMap((model) => model.associations)
        .find((other): other is Has => "inverseId" in other && other.inverseId === link.id && readsAll(other.targetId));
      const name = link.kind === "belongsTo" ? link.name : `${link.name}_${underscore(target.name)}`;
      return [{ from, to, columns, targetColumns, name, reader }];
    });
  return familyMembers(names).flatMap(({ base, owner }) =>
    owner.associations.flatMap((link) =>
      link.kind === "belongsTo" || (link.kind === "polymorphic" && link.storage === "keys")
        ? pointersOf(base, owner, link)
        : [],
    ),
  );
}

function joinPointers(names: Names): Pointer[] {
  return familyMembers(names)
    .flatMap(({ base, owner }) => owner.associations.flatMap(({ id }) => names.compiled.joinTableOf(base.id, id) ?? []))
    .flatMap((join) =>
      [join.owner, join.target].map(({ table, columns, keyColumns }) => ({
        from: join.table,
        to: table,
        columns,
        targetColumns: keyColumns,
        name: /^(.+)_id$/.exec(columns.length === 1 ? (columns[0]?.name ?? "") : "")?.[1] ?? singular(table.name),
      })),
    );
}

/** Each model that adds to a table, beside the base model of that table. */
function familyMembers({ compiled: { lineage } }: Names): { base: Model; owner: Model }[] {
  return lineage.models
    .filter((model) => lineage.baseOf(model) === model)
    .flatMap((base) =>
      [...lineage.ancestorsOf(base).toReversed(), base, ...lineage.descendantsOf(base)].map((owner) => ({
        base,
        owner,
      })),
    );
}
