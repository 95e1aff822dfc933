import { type DefinitionName, definitionKey } from "../../../../design/definition";
import { enumTypeSql } from "../../../../design/field-type";
import {
  type Column,
  type Constraint,
  type EnumType,
  type Index,
  nameKey,
  type QualifiedName,
  type Schema,
  type SchemaDefinition,
  type Table,
  type Use,
} from "../../../../schema/schema";
import { renameColumns, renameLabels, renameObjects } from "../../../../sql/mentions";
import type { MemberRename, Renames } from "../../../../upgrade/match/renames";
import { descendantsIn } from "./descendants";

const NONE: ReadonlyMap<string, string> = new Map();

/** Tells what the database would look like after a set of renames, so that the rest of the diff can go by name. */
export class Alignment {
  /** The live schema in the new names. Definitions keep their SQL as it was. */
  readonly schema: Schema;
  private readonly tables: Map<string, QualifiedName>;
  private readonly enums: Map<string, QualifiedName>;
  private readonly types: Map<string, string>;
  private readonly columns: Map<string, Map<string, string>>;
  private readonly labels: Map<string, Map<string, string>>;
  private readonly sources = new Map<object, object>();

  constructor(
    readonly original: Schema,
    readonly renames: Renames,
  ) {
    this.tables = new Map(renames.tables.map(({ from, to }) => [nameKey(from), to]));
    this.enums = new Map(renames.enums.map(({ from, to }) => [nameKey(from), to]));
    this.types = new Map(renames.enums.map(({ from, to }) => [enumTypeSql(from), enumTypeSql(to)]));
    this.labels = byOwner(renames.labels, () => []);
    this.columns = byOwner(renames.columns, renames.columns.length > 0 ? descendantsIn(original) : () => []);
    const isIdle = Object.values(renames).every((list) => list.length === 0);
    this.schema = isIdle
      ? original
      : {
          ...original,
          tables: original.tables.map((table) => this.track(table, this.alignTable(table))),
          enums: original.enums.map((type) => this.track(type, this.alignEnum(type))),
          definitions: this.alignDefinitions(original.definitions),
        };
  }

  /** The table, column, enum or definition as it was before the renames. */
  source<Part extends object>(aligned: Part): Part {
    return (this.sources.get(aligned) as Part | undefined) ?? aligned;
  }

  table(live: QualifiedName): QualifiedName {
    return this.tables.get(nameKey(live)) ?? live;
  }

  enum(live: QualifiedName): QualifiedName {
    return this.enums.get(nameKey(live)) ?? live;
  }

  columnRenames(liveTable: QualifiedName): ReadonlyMap<string, string> {
    return this.columns.get(nameKey(liveTable)) ?? NONE;
  }

  labelRenames(liveEnum: QualifiedName): ReadonlyMap<string, string> {
    return this.labels.get(nameKey(liveEnum)) ?? NONE;
  }

  /** A definition goes by its table, and by the types of its arguments. */
  definition<Named extends DefinitionName>(live: Named): Named {
    const { schema = "public", on, arguments: types } = live;
    const table = on === undefined ? undefined : this.tables.get(nameKey({ schema, name: on }));
    return {
      ...live,
      ...(table && { schema: table.schema, on: table.name }),
      ...(types && { arguments: types.replace(/[^,\s][^,]*/g, (type) => this.type(type)) }),
    };
  }

  /** Rewrites the enums, labels and relations that an expression names. */
  objectsIn(sql: string): string {
    let text = sql;
    for (const owner of new Map(this.renames.labels.map(({ owner }) => [nameKey(owner), owner])).values()) {
      text = renameLabels(text, owner, this.labelRenames(owner));
    }
    return renameObjects(text, this.renames.enums, this.renames.tables);
  }

  private track<Part extends object>(live: Part, aligned: Part): Part {
    this.sources.set(aligned, live);
    return aligned;
  }

  /** A column's type after the renames of enums. */
  type(sql: string): string {
    const suffix = sql.endsWith("[]") ? "[]" : "";
    const renamed = this.types.get(sql.slice(0, sql.length - suffix.length));
    return renamed === undefined ? sql : renamed + suffix;
  }

  private alignEnum(type: EnumType): EnumType {
    const labels = this.labelRenames(type);
    const { schema, name } = this.enum(type);
    return {
      ...type,
      schema,
      name,
      labels: type.labels.map((label) => ({ name: labels.get(label.name) ?? label.name })),
    };
  }

  private alignTable(table: Table): Table {
    const renames = this.columnRenames(table);
    const names: Names = {
      column: (name) => renames.get(name) ?? name,
      sql: (sql) => renameColumns(this.objectsIn(sql), renames),
    };
    const { schema, name } = this.table(table);
    return {
      ...table,
      schema,
      name,
      columns: table.columns.map((column) => this.track(column, this.alignColumn(column, names))),
      indexes: table.indexes.map((index) => alignIndex(index, names)),
      constraints: table.constraints.map((constraint) => this.alignConstraint(constraint, names)),
      ...(table.partitionBy && { partitionBy: names.sql(table.partitionBy) }),
      ...(table.inherits && { inherits: table.inherits.map((parent) => this.table(parent)) }),
    };
  }

  private alignColumn(column: Column, names: Names): Column {
    const { generation } = column;
    return {
      ...column,
      name: names.column(column.name),
      type: this.type(column.type),
      ...(column.default !== undefined && { default: this.objectsIn(column.default) }),
      ...(generation?.kind === "expression" && {
        generation: { ...generation, expression: names.sql(generation.expression) },
      }),
    };
  }

  private alignConstraint(constraint: Constraint, names: Names): Constraint {
    switch (constraint.kind) {
      case "check":
        return { ...constraint, expression: names.sql(constraint.expression) };
      case "exclusion":
        return { ...constraint, definition: names.sql(constraint.definition) };
      case "primaryKey":
      case "unique":
        return {
          ...constraint,
          columns: constraint.columns.map(names.column),
          ...(constraint.include && { include: constraint.include.map(names.column) }),
        };
      case "foreignKey":
        return {
          ...constraint,
          columns: constraint.columns.map(names.column),
          target: this.table(constraint.target),
          targetColumns: constraint.targetColumns.map(
            (name) => this.columnRenames(constraint.target).get(name) ?? name,
          ),
          ...(constraint.onDeleteColumns && { onDeleteColumns: constraint.onDeleteColumns.map(names.column) }),
        };
    }
  }

  private alignDefinitions(definitions: SchemaDefinition[]): SchemaDefinition[] {
    const keys = new Map<string, string>();
    const aligned = definitions.map((definition) => {
      const renamed = this.definition(definition);
      keys.set(definitionKey(definition), definitionKey(renamed));
      return this.track(definition, renamed);
    });
    for (const definition of aligned) definition.uses = definition.uses?.map((use) => this.alignUse(use, keys));
    return aligned;
  }

  private alignUse(use: Use, keys: Map<string, string>): Use {
    switch (use.kind) {
      case "table": {
        const column = use.column && (this.columnRenames(use.table).get(use.column) ?? use.column);
        return { kind: "table", table: this.table(use.table), column };
      }
      case "constraint":
        return { ...use, table: this.table(use.table) };
      case "enum":
        return { ...use, enum: this.enum(use.enum) };
      case "definition":
        return { ...use, key: keys.get(use.key) ?? use.key };
    }
  }
}

interface Names {
  column: (name: string) => string;
  sql: (sql: string) => string;
}

function alignIndex(index: Index, names: Names): Index {
  return {
    ...index,
    keys: index.keys.map((key) =>
      "column" in key
        ? { ...key, column: names.column(key.column) }
        : { ...key, expression: names.sql(key.expression) },
    ),
    ...(index.include && { include: index.include.map(names.column) }),
    ...(index.where && { where: names.sql(index.where) }),
  };
}

function byOwner(
  renames: MemberRename[],
  descendantsOf: (owner: QualifiedName) => QualifiedName[],
): Map<string, Map<string, string>> {
  const owners = new Map<string, Map<string, string>>();
  for (const { owner, from, to } of renames) {
    for (const key of [owner, ...descendantsOf(owner)].map(nameKey)) {
      owners.set(key, (owners.get(key) ?? new Map<string, string>()).set(from, to));
    }
  }
  return owners;
}
