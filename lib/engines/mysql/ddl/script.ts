import type { Gap } from "../../../design/design";
import { bearingOn } from "../../../design/gap";
import { primaryKeyOf, type Schema, type SchemaDefinition } from "../../../schema/schema";
import { Cursor, Unreadable } from "../../../sql/cursor";
import { QUOTE } from "../../../sql/dialect";
import { withoutDatabase } from "../sql/expressions";
import { foreignKeysOf, nameAfterTableRename, named } from "../sql/tables";
import { alterTable } from "./alter";
import { readColumn } from "./column";
import { readDefinition } from "./definition";
import { TableDraft } from "./draft";
import { type ReadRule, readIndexBody, readIndexKind, readRule, startsRule } from "./rules";

/** They change no schema, or only that of the database as a whole. */
const PASSED_OVER =
  `set,insert,replace,update,delete,select,with,do,load,show,lock,unlock,start,begin,commit,rollback,savepoint,release,
analyze,optimize,check,repair,truncate,flush,create database,create schema,create or replace database,alter database,alter schema,
drop database,drop schema,drop temporary,deallocate`.split(/,\s*/);
const ACCESS = ["grant", "revoke", "create user", "create role", "alter user", "drop user", "drop role"];

/** The database that a script builds, statement by statement. */
export class ScriptDatabase {
  readonly gaps: Gap[] = [];
  private readonly drafts = new Map<string, TableDraft>();
  private definitions: SchemaDefinition[] = [];
  private readonly temporary = new Set<string>();
  /** The database of USE, and the one that holds the first table. */
  private current?: string;
  private own?: string;
  /** The table that the running statement is about, and how to note what it cannot read. */
  private subject?: string;
  private note: (reason: string, text?: string, part?: Gap["part"]) => void = () => undefined;

  constructor(private readonly isMariadb: boolean) {}

  /** A statement that cannot be read changes nothing, and becomes a gap. */
  run(sql: string, place: Pick<Gap, "file" | "line">): void {
    this.subject = undefined;
    this.note = (reason, text = sql, part = undefined) => {
      const bearing = part && this.subject ? bearingOn(part, { schema: "public", name: this.subject }) : {};
      this.gaps.push({ ...place, text: text.replace(/\s+/g, " ").slice(0, 120), reason, ...bearing });
    };
    this.trying(() => this.dispatch(new Cursor(sql)), sql, "table");
  }

  schema(): Schema {
    const tables = [...this.drafts.values()].map((draft) => draft.finished());
    for (const key of tables.flatMap(foreignKeysOf)) {
      const target = named(tables, key.target.name);
      if (!target) continue;
      const columns = key.targetColumns.length > 0 ? key.targetColumns : (primaryKeyOf(target)?.columns ?? []);
      key.target.name = target.name;
      key.targetColumns = columns.map((name) => named(target.columns, name)?.name ?? name);
    }
    const names = new Set([...tables, ...this.definitions].map(({ name }) => name));
    const definitions = this.definitions.map((one) => ({ ...one, sql: withoutDatabase(one.sql, this.own, names) }));
    return { dialect: "mysql", tables, enums: [], definitions };
  }

  private trying(read: () => void, text: string, part: Gap["part"]): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.note(`This could not be read: ${error.message}.`, text, part);
    }
  }

  private dispatch(cursor: Cursor): void {
    if (cursor.take(...PASSED_OVER)) return;
    if (cursor.take(...ACCESS)) this.note("A MySQL design holds no users and grants, so no upgrade runs this.");
    else if (cursor.take("use")) this.current = cursor.name();
    else if (cursor.take("create temporary table if not exists", "create temporary table"))
      this.temporary.add(cursor.qualifiedName().name);
    else if (cursor.take("create table", "create or replace table")) this.createTable(cursor);
    else if (cursor.take("alter table", "alter online table", "alter ignore table")) {
      const isOptional = cursor.take("if exists");
      const name = this.tableName(cursor);
      if (!this.temporary.has(name) && (!isOptional || this.drafts.has(name))) this.alter(name, cursor);
    } else if (cursor.take("rename table", "rename tables"))
      for (const item of cursor.items())
        this.rename(this.tableName(item), item.expect("to") && item.qualifiedName().name);
    else if (cursor.take("drop")) this.drop(cursor);
    else if (cursor.take("create", "alter")) this.create(cursor);
    else throw new Unreadable("only a server can tell what this statement does");
  }

  private tableName(cursor: Cursor): string {
    const { database = this.current, name } = cursor.qualifiedName();
    this.own ??= database;
    if (database !== undefined && database !== this.own)
      throw new Unreadable(`a design holds one database, and this is in ${database}`);
    this.subject = this.drafts.has(name)
      ? name
      : ([...this.drafts.keys()].find((one) => one.toLowerCase() === name.toLowerCase()) ?? name);
    return this.subject;
  }

  private draft(name: string): TableDraft {
    const draft = this.drafts.get(name);
    if (!draft) throw new Unreadable(`there is no table ${name} at this point`);
    return draft;
  }

  private createTable(cursor: Cursor): void {
    const isOptional = cursor.take("if not exists");
    const { name } = cursor.copy().qualifiedName();
    this.tableName(cursor);
    this.subject = name;
    if (isOptional && this.drafts.has(name)) return;
    const draft = new TableDraft({ schema: "public", name, columns: [], indexes: [], constraints: [] }, this.isMariadb);
    const list = cursor.sees("(") ? cursor.inside() : cursor;
    if (list.take("like")) {
      const { table } = this.draft(list.qualifiedName().name);
      draft.table = {
        ...structuredClone(table),
        name,
        constraints: table.constraints.filter(({ kind }) => kind === "primaryKey"),
      };
      for (const rule of table.constraints)
        if (rule.kind === "check") draft.addRule({ ...rule, name: this.isMariadb ? rule.name : undefined });
    } else {
      if (list === cursor)
        throw new Unreadable("only a server can tell the columns of a table that is made from a query");
      this.trying(() => this.readOptions(draft, cursor), cursor.copy().rest(), "table");
      const rules: ReadRule[] = [];
      for (const item of list.items()) {
        const isRule = startsRule(item);
        const read = (): void => {
          const column = isRule ? undefined : readColumn(item, this.isMariadb);
          const found = column?.rules ?? [readRule(item)];
          item.end();
          if (column) draft.setColumn(column);
          rules.push(...found);
        };
        this.trying(read, item.copy().rest(), isRule ? "key" : "column");
      }
      this.addRules(draft, rules, (add) => this.trying(add, cursor.sql, "key"));
    }
    this.drafts.set(name, draft);
  }

  private readOptions(draft: TableDraft, cursor: Cursor): void {
    while (draft.takeOption(cursor)) cursor.take(",");
    if (cursor.take("partition by")) draft.table.partitionBy = cursor.rest();
    cursor.end();
  }

  /** Foreign keys come last, since each makes an index only where there is none. */
  private addRules(draft: TableDraft, rules: ReadRule[], guard = (add: () => void): void => add()): void {
    for (const rule of rules.toSorted(
      (one, other) => Number(one.kind === "foreignKey") - Number(other.kind === "foreignKey"),
    )) {
      const database = rule.kind === "foreignKey" ? rule.targetDatabase : undefined;
      if (rule.kind === "foreignKey" && rule.isOnColumn && !this.isMariadb)
        this.note(
          `MySQL makes no foreign key for a REFERENCES on a column, as on ${rule.columns[0]}. Write it as a FOREIGN KEY.`,
        );
      else if (database !== undefined && this.own !== undefined && database !== this.own)
        this.note(`A design holds one database, and a foreign key points into ${database}.`, undefined, "key");
      else guard(() => draft.addRule(rule));
    }
  }

  private alter(name: string, cursor: Cursor): void {
    const old = this.draft(name);
    const draft = new TableDraft(structuredClone(old.table), this.isMariadb);
    for (const index of old.madeUp) draft.madeUp.add(index);
    const { renamedColumns, newName, rules } = alterTable(draft, cursor, this.isMariadb);
    for (const key of foreignKeysOf(draft.table).filter(({ target }) => target.name === name))
      key.targetColumns = key.targetColumns.map((column) => renamedColumns.get(column.toLowerCase()) ?? column);
    this.addRules(draft, rules);
    draft.checkKeysHaveIndexes();
    this.drafts.set(name, draft);
    for (const key of renamedColumns.size > 0 ? this.keysTo(name) : [])
      if (!draft.table.constraints.includes(key))
        key.targetColumns = key.targetColumns.map((column) => renamedColumns.get(column.toLowerCase()) ?? column);
    if (newName !== undefined) this.rename(name, newName);
  }

  private keysTo(name: string) {
    return [...this.drafts.values()]
      .flatMap(({ table }) => foreignKeysOf(table))
      .filter(({ target }) => target.name === name);
  }

  private rename(from: string, to: string): void {
    const draft = this.draft(from);
    for (const key of this.keysTo(from)) key.target = { schema: "public", name: to };
    for (const rule of draft.table.constraints) rule.name = nameAfterTableRename(rule, from, to);
    draft.table.name = to;
    this.drafts.delete(from);
    this.drafts.set(to, draft);
    for (const trigger of this.definitions.filter(({ on }) => on === from)) {
      const sql = trigger.sql.replace(
        /(\b(?:insert|update|delete)\s+on\s+).+?(?=\s+for\s+each\s+row)/is,
        (_, head) => head + QUOTE.mysql.name(to),
      );
      Object.assign(trigger, { on: to, sql });
    }
    for (const table of this.gaps.flatMap(({ tables = [] }) => tables)) if (table.name === from) table.name = to;
  }

  private create(cursor: Cursor): void {
    const read = readDefinition(cursor);
    if (read) {
      const { kind, name } = read.definition;
      const database = read.database ?? this.current;
      if (database !== undefined && this.own !== undefined && database !== this.own)
        throw new Unreadable(`a design holds one database, and this is in ${database}`);
      this.definitions = [...this.definitions.filter((one) => one.kind !== kind || one.name !== name), read.definition];
      return;
    }
    cursor.take("or replace");
    if (!cursor.sees("index", "unique", "fulltext", "spatial")) cursor.fail();
    const index = readIndexKind(cursor);
    const isOptional = cursor.take("if not exists");
    index.name = cursor.name();
    if (cursor.take("using") && cursor.next().value === "hash") index.method = "hash";
    cursor.expect("on");
    const draft = this.draft(this.tableName(cursor));
    readIndexBody(cursor, index);
    if (!isOptional || !named(draft.table.indexes, index.name)) draft.addRule(index);
  }

  private drop(cursor: Cursor): void {
    const kind = cursor.expect("table", "tables", "index", "view", "trigger", "function", "procedure", "event");
    if (kind === "index") {
      const clause = `DROP INDEX ${cursor.until(() => cursor.sees("on")).rest()}`;
      this.alter(cursor.expect("on") && this.tableName(cursor), new Cursor(clause));
      return;
    }
    cursor.take("if exists");
    for (const item of cursor.items()) {
      const name = kind.startsWith("table") ? this.tableName(item) : item.qualifiedName().name;
      if (kind.startsWith("table") && !this.temporary.delete(name)) this.drafts.delete(name);
      this.definitions = this.definitions.filter((one) =>
        kind.startsWith("table") ? one.on !== name : one.kind !== kind || one.name !== name,
      );
    }
  }
}
