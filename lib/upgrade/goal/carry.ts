import type { BelongsTo, Polymorphic } from "../../design/association";
import { dialectOf } from "../../design/dialect";
import { derivedId } from "../../design/id";
import { underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { storedValueOf } from "../../design/naming";
import type { Compilation } from "../../schema/compile";
import { type Column, nameKey, primaryKeyOf, type Table } from "../../schema/schema";
import { QUOTE } from "../../sql/dialect";
import { quoteQualified } from "../../sql/quote";
import type { TableBindings } from "../match/bindings";

interface Context {
  compiled: Compilation;
  boundTables: Map<string, TableBindings>;
}

interface Pair {
  table: Table;
  /** In the new names. */
  live: Table;
  /** Of columns, from the old names to the new. */
  renames: ReadonlyMap<string, string>;
}

/** Rows that must not exist, though no statement would fail on them. */
export interface Guard {
  table: Table;
  column?: Column;
  where: string;
  /** Completes "3 rows of notes …". */
  complaint: string;
}

export interface Carries {
  /** By the name of a new column: what it takes from the old ones. */
  values: Map<string, { value: string; where: string }>;
  guards: Guard[];
}

/** Where the database holds an association's links to one target: the id, in the rows that meet a condition. */
interface Source {
  target: Model;
  id: string;
  where: string;
}

const NONE: Carries = { values: new Map(), guards: [] };

/** How the links of a table's associations get from one storage to another: plain, a type-and-id pair, or a key for each target. */
export function carriesOf(context: Context, pair: Pair): Carries {
  const { table, live } = pair;
  const isSameShape =
    live.columns.length === table.columns.length &&
    table.columns.every(({ name }, place) => live.columns[place]?.name === name || hasColumn(live.columns, name));
  const { lineage } = context.compiled;
  const base = isSameShape || table.origin?.memberId ? undefined : lineage.model(table.origin?.modelId);
  if (!base) return NONE;
  const carries: Carries = { values: new Map(), guards: [] };
  for (const model of [...lineage.ancestorsOf(base), base, ...lineage.descendantsOf(base)]) {
    for (const association of model.associations) {
      if (association.kind === "belongsTo" || association.kind === "polymorphic")
        carry(context, pair, base, association, carries);
    }
  }
  return carries;
}

function hasColumn(columns: Column[], name: string): boolean {
  return columns.some((column) => column.name === name);
}

function carry(
  context: Context,
  pair: Pair,
  base: Model,
  association: BelongsTo | Polymorphic,
  carries: Carries,
): void {
  const { compiled } = context;
  const quote = QUOTE[dialectOf(compiled.schema)];
  const references = compiled.referencesOf(base.id, association).filter(({ columns }) => columns.length === 1);
  const targets = references.flatMap(({ targetId }) => compiled.lineage.model(targetId) ?? []);
  const typed = association.kind === "polymorphic" ? compiled.pairOf(base.id, association) : undefined;
  const held = typed?.id ?? (association.kind === "belongsTo" ? references[0]?.columns[0] : undefined);
  const { sources, stray } = sourcesOf(context, pair, association, targets, held);
  const give = (column: Column | undefined, from: Source[], value: (source: Source) => string): void => {
    const [first] = from;
    if (!column || !first || hasColumn(pair.live.columns, column.name)) return;
    const cases = from.map((source) => `WHEN ${source.where} THEN ${value(source)}`);
    carries.values.set(column.name, {
      value: from.length === 1 ? value(first) : `CASE ${cases.join(" ")} END`,
      where: from.map(({ where }) => (from.length === 1 ? where : `(${where})`)).join(" OR "),
    });
  };
  if (typed && association.kind === "polymorphic") {
    const storedAs = (target: Model): Model =>
      association.stores === "subclass" ? target : (compiled.lineage.baseOf(target) ?? target);
    give(typed.id, sources, ({ id }) => id);
    give(typed.type, sources, ({ target }) => quote.text(storedValueOf(storedAs(target))));
  } else {
    for (const { targetId, columns } of references) {
      give(
        columns[0],
        sources.filter(({ target }) => target.id === targetId),
        ({ id }) => id,
      );
    }
  }
  if (!stray) return;
  const names = targets.map(({ name }) => name).join(" or ");
  const matches = sources.map(({ where }) => `(${where})`).join(" OR ") || "false";
  carries.guards.push({
    table: pair.table,
    column: stray.column,
    where: `${stray.id} IS NOT NULL AND (${matches}) IS NOT TRUE`,
    complaint: `would lose what they point at, since it is no ${names}. Add the missing target, or clear or delete those rows first.`,
  });
}

function sourcesOf(
  context: Context,
  { table, live, renames }: Pair,
  association: BelongsTo | Polymorphic,
  targets: Model[],
  held: Column | undefined,
): { sources: Source[]; stray?: { id: string; column: Column } } {
  const quote = QUOTE[dialectOf(context.compiled.schema)];
  const { lineage, tableOf } = context.compiled;
  const bound = new Map(context.boundTables.get(table.origin?.id ?? "")?.columns);
  /** A column that is about to go, known to the journal by its id, or else by the name that it would have been given. */
  const going = (id: string, name: string): Column | undefined => {
    const known = bound.get(id) ?? name;
    const column = live.columns.find((candidate) => candidate.name === (renames.get(known) ?? known));
    return column && !hasColumn(table.columns, column.name) ? column : undefined;
  };
  const kept = live.columns.find(({ name }) => name === held?.name);
  const idColumn = kept ?? going(derivedId(association.id, "key"), `${association.name}_id`);
  const typeColumn = going(derivedId(association.id, "type"), `${association.name}_type`);
  const sharing = (target: Model): boolean =>
    targets.some((other) => other !== target && tableOf(other.id) === tableOf(target.id));

  if (idColumn && typeColumn) {
    const id = quote.name(idColumn.name);
    const sources = targets.map((target) => {
      const family = lineage.kindsOf(lineage.baseOf(target) ?? target).map((model) => quote.text(storedValueOf(model)));
      const where = `${quote.name(typeColumn.name)} IN (${family.join(", ")})`;
      return { target, id, where: sharing(target) ? `${where} AND ${isRowOf(context, target, id)}` : where };
    });
    return { sources, stray: { id, column: typeColumn } };
  }
  if (idColumn) {
    const id = quote.name(idColumn.name);
    const key = live.constraints.find((rule) => rule.kind === "foreignKey" && rule.columns.join() === idColumn.name);
    const pointsAt = (target: Model): boolean =>
      key?.kind === "foreignKey" ? nameKey(tableOf(target.id) ?? live) === nameKey(key.target) : targets.length === 1;
    const sources = targets
      .filter(pointsAt)
      .map((target) => ({ target, id, where: sharing(target) ? isRowOf(context, target, id) : `${id} IS NOT NULL` }));
    // A belongs-to whose column is replaced by another is a rename, and that is never guessed.
    return { sources: association.kind === "polymorphic" ? sources : [] };
  }
  const sources = targets.flatMap((target) => {
    const column = going(
      derivedId(association.id, "key", target.id),
      `${association.name}_${underscore(target.name)}_id`,
    );
    return column ? [{ target, id: quote.name(column.name), where: `${quote.name(column.name)} IS NOT NULL` }] : [];
  });
  return { sources };
}

/** Where two targets share a table, only the row itself tells which it is. */
function isRowOf({ compiled }: Context, target: Model, id: string): string {
  const quote = QUOTE[dialectOf(compiled.schema)];
  const [table, type] = [compiled.tableOf(target.id), compiled.typeColumnOf(target.id)];
  const key = table && primaryKeyOf(table)?.columns[0];
  if (!table || !type || key === undefined) return `${id} IS NOT NULL`;
  const kinds = compiled.lineage.kindsOf(target).map((model) => quote.text(storedValueOf(model)));
  return `${id} IN (SELECT target.${quote.name(key)} FROM ${compiled.schema.dialect ? quote.name(table.name) : quoteQualified(table)} target WHERE target.${quote.name(type.name)} IN (${kinds.join(", ")}))`;
}
