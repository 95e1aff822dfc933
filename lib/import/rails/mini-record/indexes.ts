import { newId } from "../../../design/id";
import { sparse } from "../../../schema/sparse";
import { attempt, Unreadable } from "../report";
import { isFalse, requireText, stringValue, textOption } from "../ruby/value";
import { type IndexSpec, readIndex } from "../tables/index-spec";
import { modelIndexOf } from "../tables/model-index";
import type { Context, Table } from "./table";

/** Adds the declared indexes, then those that associations and inheritance ask for on other columns. */
export function addIndexes(context: Context, table: Table): void {
  const { report } = context.app;
  const { definition, wordIndexes, family } = table.draft;
  const taken = new Map<string, IndexSpec>();
  const add = (index: IndexSpec): void => attempt(report, index.site, () => addIndex(table, index));
  // As in the gem, the first index on a list of columns is the one that counts.
  const addFirst = (index: IndexSpec): void => {
    const earlier = taken.get(index.columns.join());
    if (!earlier) {
      taken.set(index.columns.join(), index);
      add(index);
    } else if (
      !isPlain(index) &&
      JSON.stringify([earlier.name, earlier.keys, earlier.traits]) !==
        JSON.stringify([index.name, index.keys, index.traits])
    )
      report.skip(
        index.site,
        `As in mini_record, only the first index on ${index.columns.join(", ")} counts: that of line ${earlier.site.line}.`,
      );
  };
  for (const index of definition.indexes) addFirst(index);
  for (const { word, columns, site } of wordIndexes) {
    if (table.columnIds.has(word)) addFirst(readIndex([word], new Map(), site));
    else {
      const index = readIndex(columns, new Map([["name", stringValue(word)]]), site);
      taken.set(columns.join(), index);
      add(index);
    }
  }

  const declared = new Set(taken.keys());
  for (const { columns, maker } of table.implied) {
    if (maker && declared.has(columns.join())) maker.index = false;
  }
  const derived = new Set(table.implied.filter(({ maker }) => maker).map(({ columns }) => columns.join()));
  for (const { columns } of table.implied) {
    if (!derived.has(columns.join())) addFirst(readIndex(columns, new Map(), family.base.site));
  }
}

/** Only `foreign: false` lets an upgrade remove the foreign key that a database has on a column. */
export function releaseForeignKeys({ design }: Context, { draft, columnIds }: Table): void {
  for (const { columns } of draft.definition.indexes.filter(({ options }) => isFalse(options.get("foreign")))) {
    for (const id of columnIds.get(columns.join()) ?? []) delete design.adopt?.[id]?.foreignKeys;
  }
}

/** The checks of a schema block. */
export function addChecks({ app: { report } }: Context, { draft, base }: Table): void {
  for (const { kind, argument, options, site } of draft.definition.rules.filter(
    (rule) => rule.kind !== "foreign_key",
  )) {
    attempt(report, site, () => {
      if (kind !== "check_constraint") throw new Unreadable(`mini_record has no ${kind}. Add it in the design.`);
      const expression = requireText(argument, "The constraint's expression");
      base.constraints.push({
        kind: "check",
        id: newId(),
        expression,
        ...sparse({ name: textOption(options, "name") }),
      });
    });
  }
}

function addIndex(table: Table, index: IndexSpec): void {
  const idOf = (column: string): string => {
    const [id] = table.columnIds.get(column) ?? [];
    if (!id) throw new Unreadable(`The index is left out, since ${table.base.name} declares no column ${column}.`);
    return id;
  };
  const { unique, ...traits } = index.traits;
  const [field] = table.fields.get(index.columns.join()) ?? [];
  if (field && isPlain({ ...index, traits })) {
    field[unique ? "unique" : "indexed"] = true;
    return;
  }
  table.base.indexes.push(modelIndexOf(index, idOf));
}

function isPlain({ name, keys, traits }: IndexSpec): boolean {
  return name === undefined && Object.keys(traits).length === 0 && keys.every((key) => Object.keys(key).length === 1);
}
