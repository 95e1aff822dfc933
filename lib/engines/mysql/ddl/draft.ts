import { type Column, type Index, primaryKeyOf, type Table } from "../../../schema/schema";
import { type Cursor, Unreadable } from "../../../sql/cursor";
import { charsetName, charsetOf } from "../sql/charsets";
import {
  foreignKeysOf,
  hasIndexOn,
  isUnsetParameter,
  leadsWith,
  named,
  primaryKeysOf,
  primaryKeyWith,
  TABLE_PARAMETERS,
} from "../sql/tables";
import type { ReadColumn } from "./column";
import type { ReadRule } from "./rules";

const ENGINES = ["InnoDB", "MyISAM", "Aria", "MEMORY", "CSV", "ARCHIVE", "BLACKHOLE"].map((name) => ({ name }));

/** A table while a script builds it, with the names and indexes that the server would make up. */
export class TableDraft {
  /** The names of the indexes that were made for foreign keys. The server drops one when another can serve. */
  readonly madeUp = new Set<string>();

  constructor(
    public table: Table,
    private readonly isMariadb: boolean,
  ) {}

  column(name: string): Column {
    const column = named(this.table.columns, name);
    if (!column) throw new Unreadable(`${this.table.name} has no column ${name}`);
    return column;
  }

  /** Adds the column, or puts it in the place of `old`. */
  setColumn({ column, place, isBinary }: ReadColumn, old?: Column): void {
    const { columns, charset } = this.table;
    const after = typeof place === "object" ? this.column(place.after) : undefined;
    if (isBinary) column.collation = `${column.charset ?? charset ?? "utf8mb4"}_bin`;
    const oldPlace = old ? columns.indexOf(old) : columns.length;
    columns.splice(oldPlace, 1);
    columns.splice(after ? columns.indexOf(after) + 1 : place ? 0 : oldPlace, 0, column);
  }

  addRule(rule: ReadRule): void {
    const { table } = this;
    if (rule.kind === "check") {
      const { column, ...check } = rule;
      const own = this.isMariadb ? column : undefined;
      const name = rule.name ?? own ?? this.numbered(this.isMariadb ? "CONSTRAINT_" : `${table.name}_chk_`);
      table.constraints.push({ ...check, name });
    } else if (rule.kind === "foreignKey") {
      const { indexName, targetDatabase: _, isOnColumn: __, ...key } = rule;
      const columns = key.columns.map((name) => this.column(name).name);
      const name = rule.name ?? (this.isMariadb ? indexName : undefined) ?? this.numbered(`${table.name}_ibfk_`);
      table.constraints.push({ ...key, columns, name });
      if (hasIndexOn(table, columns)) return;
      const keys = columns.map((column) => ({ column }));
      this.madeUp.add(this.addIndex({ kind: "index", name: rule.name ?? indexName, keys }).name);
    } else if (rule.kind === "index") this.addIndex(rule);
    else {
      if (primaryKeyOf(table)) throw new Unreadable(`${table.name} has a primary key already`);
      const key = primaryKeyWith(rule);
      table.constraints.unshift({ ...key, columns: key.columns.map((name) => this.column(name).name) });
      this.dropMadeUpUnder(primaryKeysOf(table));
    }
  }

  /** Reads one option, and tells whether one came next. */
  takeOption(cursor: Cursor): boolean {
    const { table } = this;
    const name =
      cursor.take(
        "default character set",
        "default charset",
        "default collate",
        "character set",
        "charset",
        "collate",
      ) ??
      cursor.take("engine", "type", "comment", "row_format", "auto_increment", ...TABLE_PARAMETERS) ??
      (cursor.peek()?.kind === "name" && cursor.peek(1)?.value === "=" ? cursor.name().toLowerCase() : undefined);
    if (name === undefined) return false;
    cursor.take("=");
    const value = cursor.peek()?.kind === "number" ? cursor.next().value : cursor.name();
    if (name.endsWith("collate"))
      Object.assign(table, { collation: charsetName(value), charset: charsetOf(charsetName(value)) });
    else if (name.endsWith("set")) {
      table.charset = charsetName(value);
      if (table.collation && charsetOf(table.collation) !== table.charset) delete table.collation;
    } else if (name === "engine" || name === "type")
      table.engine = named(ENGINES, value.replace(/^heap$/i, "memory"))?.name ?? value;
    else if (name === "comment") table.comment = value || undefined;
    else if (name === "row_format") table.rowFormat = isUnsetParameter(name, value) ? undefined : value.toLowerCase();
    // Where the counter stands belongs to the rows.
    else if (name !== "auto_increment") {
      const { [name]: _, ...others } = table.parameters ?? {};
      const parameters = isUnsetParameter(name, value) ? others : { ...others, [name]: value };
      table.parameters = Object.keys(parameters).length > 0 ? parameters : undefined;
    }
    return true;
  }

  /** The table as a `Schema` has it. */
  finished(): Table {
    const table: Table = JSON.parse(JSON.stringify(this.table));
    for (const name of primaryKeyOf(table)?.columns ?? [])
      Object.assign(named(table.columns, name) ?? {}, { notNull: true });
    for (const column of table.columns) {
      const charset = column.collation ? charsetOf(column.collation) : column.charset;
      const isAsTable = charset === table.charset && column.collation === table.collation;
      if (isAsTable) delete column.collation;
      if (isAsTable || (column.collation && charset === table.charset)) delete column.charset;
      else if (charset) column.charset = charset;
    }
    // InnoDB takes USING HASH, and makes a tree. MariaDB makes a unique hash of long values.
    for (const index of table.indexes)
      if (index.method === "hash" && !(this.isMariadb && index.unique)) delete index.method;
    return table;
  }

  /** A foreign key keeps the index that it leans on. */
  checkKeysHaveIndexes(): void {
    const bare = foreignKeysOf(this.table).find(({ columns }) => !hasIndexOn(this.table, columns));
    if (bare) throw new Unreadable(`the foreign key ${bare.name} needs an index`);
  }

  private addIndex(read: Omit<Index, "name"> & { name?: string }): Index {
    const keys = read.keys.map((key) => {
      if (!("column" in key)) return key;
      const { name, type } = this.column(key.column);
      const isWhole = new RegExp(`^(var)?(char|binary)\\(${key.length}\\)$`).test(type) || read.method === "fulltext";
      return { ...key, column: name, length: isWhole ? undefined : key.length };
    });
    if (!read.method || read.method === "hash") this.dropMadeUpUnder(keys);
    const { indexes } = this.table;
    if (read.name && named(indexes, read.name))
      throw new Unreadable(`${this.table.name} has an index ${read.name} already`);
    const stem = keys[0] && "column" in keys[0] ? keys[0].column : "functional_index";
    let name = read.name ?? stem;
    for (let count = 2; named(indexes, name) || /^primary$/i.test(name); count += 1) name = `${stem}_${count}`;
    const index = { ...read, name, keys };
    indexes.push(index);
    return index;
  }

  private dropMadeUpUnder(keys: Index["keys"] | undefined): void {
    this.table.indexes = this.table.indexes.filter((index) => {
      const columns = index.keys.map((key) => ("column" in key ? key.column : ""));
      return !(leadsWith(keys, columns) && this.madeUp.delete(index.name));
    });
  }

  private numbered(prefix: string): string {
    const taken = this.table.constraints.map(
      ({ name }) => (name.startsWith(prefix) && Number(name.slice(prefix.length))) || 0,
    );
    return `${prefix}${Math.max(0, ...taken) + 1}`;
  }
}
