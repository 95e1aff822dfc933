import type { DefinitionKind } from "../../design/definition";
import { enumTypeSql } from "../../design/field-type";
import { readSql } from "../../sql/reader";
import { type ColumnReference, OUTERMOST, type Source } from "../../sql/reader/references";
import { type ColumnList, columnsOfSource, type Resolution, resolveColumn } from "../../sql/reader/resolve";
import {
  type Column,
  type EnumType,
  nameKey,
  qualifiedName,
  type Schema,
  type SchemaDefinition,
  type Table,
} from "../schema";

export type WrittenName = { schema?: string; name: string };

export const RELATION_KINDS: DefinitionKind[] = ["view", "materializedView", "partition", "sequence", "virtualTable"];

export function keyOf(name: WrittenName): string {
  return nameKey(qualifiedName(name));
}

/** The tables and views of a schema, as SQL names them. A column is known by the compiled `Column` that it comes from. */
export class SchemaCatalog {
  private readonly relations = new Map<string, Table | SchemaDefinition>();
  private readonly lists = new Map<string, ColumnList<Column> | undefined>();

  /** `columnsIn` lets a caller see the tables under these names with the columns that they have after an edit. */
  constructor(
    readonly schema: Schema,
    private readonly columnsIn: (table: Table) => Column[] = (table) => table.columns,
  ) {
    for (const definition of schema.definitions)
      if (RELATION_KINDS.includes(definition.kind)) this.relations.set(this.keyOf(definition), definition);
    for (const table of schema.tables) this.relations.set(this.keyOf(table), table);
  }

  /** A name as `readSql` gives it. */
  private folded(name: string): string {
    return this.schema.dialect ? name.toLowerCase() : name;
  }

  private keyOf(name: WrittenName): string {
    return this.folded(keyOf(name));
  }

  relation(name: WrittenName): Table | SchemaDefinition | undefined {
    return this.relations.get(this.keyOf(name));
  }

  /** The enum that a column holds, alone or in an array. */
  enumOf({ type }: Column): EnumType | undefined {
    return this.schema.enums.find((candidate) => enumTypeSql(candidate) === type.replace(/\[\]$/, ""));
  }

  readonly columnsOf = (name: WrittenName): ColumnList<Column> | undefined => {
    const key = this.keyOf(name);
    if (!this.lists.has(key)) {
      // The entry is made first, so that views that read each other in a ring come to an end.
      this.lists.set(key, undefined);
      this.lists.set(key, this.listColumns(this.relations.get(key)));
    }
    return this.lists.get(key);
  };

  /** `sources` are what the text can read without naming it: the table of a check, or the rows of a trigger. */
  resolve(given: ColumnReference, sources: Source[]): Resolution<Column> {
    const { dialect } = this.schema;
    const reference = dialect ? { ...given, token: { ...given.token, value: this.folded(given.token.value) } } : given;
    const around = dialect ? sources.map(inLowerCase) : sources;
    const inside = resolveColumn(reference, this.columnsOf);
    if (inside.kind !== "outside") return inside;
    const outside = resolveColumn({ ...reference, scope: { ...OUTERMOST, sources: around } }, this.columnsOf);
    return "isCertain" in outside ? { ...outside, isCertain: outside.isCertain && inside.isCertain } : outside;
  }

  /** NEW and OLD, once for each table whose triggers run this function. A function with no trigger has one empty list. */
  rowsAround(routine: WrittenName): Source[][] {
    const runs = ({ kind, sql }: SchemaDefinition): boolean =>
      kind === "trigger" && sql.toLowerCase().includes(routine.name.toLowerCase().replaceAll('"', '""'));
    const tables = this.schema.definitions.filter(runs).flatMap(({ sql }) => {
      const { functions, subject } = readSql(sql);
      return subject && functions.some((called) => keyOf(called) === keyOf(routine)) ? [subject] : [];
    });
    const rowsOf = (table: WrittenName): Source[] =>
      ["new", "old"].map((name) => ({ ...sourceOf(table), alias: name, name, needsQualifier: true }));
    return tables.length > 0 ? tables.map(rowsOf) : [[]];
  }

  private listColumns(relation: Table | SchemaDefinition | undefined): ColumnList<Column> | undefined {
    if (!relation) return undefined;
    if (!("sql" in relation))
      return {
        columns: this.columnsIn(relation).map((origin) => ({ name: this.folded(origin.name), origin })),
        isComplete: !relation.external,
      };
    const { result, subject } = readSql(relation.sql, this.schema.dialect);
    if (relation.kind === "partition") return subject && this.columnsOf(subject);
    return result && columnsOfSource(result, this.columnsOf);
  }
}

const lowered = new WeakMap<Source, Source>();

/** Always the same object for one source, since callers compare the sources that two names resolve to. */
function inLowerCase(source: Source): Source {
  const known = lowered.get(source) ?? { ...source, name: source.name?.toLowerCase() };
  lowered.set(source, known);
  return known;
}

/** A table that is in scope though no FROM names it. */
export function sourceOf({ schema, name }: WrittenName): Source {
  return { relation: { schema, name, start: 0, end: 0 }, name, columnAliases: [] };
}

const catalogs = new WeakMap<Schema, SchemaCatalog>();

export function catalogOf(schema: Schema): SchemaCatalog {
  const catalog = catalogs.get(schema) ?? new SchemaCatalog(schema);
  catalogs.set(schema, catalog);
  return catalog;
}
