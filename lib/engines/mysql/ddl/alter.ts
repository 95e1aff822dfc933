import type { Column, Table } from "../../../schema/schema";
import { type Cursor, Unreadable } from "../../../sql/cursor";
import { namesIn } from "../../common/plan/expressions";
import { bytesPerCharacter } from "../sql/charsets";
import { named, withColumnsRenamed } from "../sql/tables";
import { hasCharset, lobBytes, lobFor, parseSqlType } from "../sql/types";
import { type ReadColumn, readColumn, readDefault } from "./column";
import type { TableDraft } from "./draft";
import { type ReadRule, readRule, startsRule } from "./rules";

/** What a statement does beyond its own table. */
export interface Altered {
  /** By the old names, in lower case. */
  renamedColumns: Map<string, string>;
  newName?: string;
  /** They are added last, since they name the columns as the statement leaves them. */
  rules: ReadRule[];
}

const NO_CHANGE = [
  "algorithm",
  "lock",
  "force",
  "disable keys",
  "enable keys",
  "order by",
  "with validation",
  "without validation",
];

/** Carries out the clauses of an ALTER TABLE as the server does: drops first, and each by the names that the table had. */
export function alterTable(draft: TableDraft, cursor: Cursor, isMariadb: boolean): Altered {
  const clauses = cursor.until(() => cursor.sees("partition by", "remove partitioning")).items();
  const altered: Altered = { renamedColumns: new Map(), rules: [] };
  const drops = clauses.filter((clause) => clause.take("drop"));
  for (const clause of drops) drop(draft, clause);
  const before = [...draft.table.columns];
  const existing = (name: string): Column => named(before, name) ?? draft.column(name);
  const renamed = new Map<Column, string>();
  const put = (read: ReadColumn, old?: Column): void => {
    if (old && old.name !== read.column.name) {
      altered.renamedColumns.set(old.name.toLowerCase(), read.column.name);
      renamed.set(read.column, old.name);
    }
    draft.setColumn(read, old);
    altered.rules.push(...read.rules);
  };
  for (const clause of clauses.filter((one) => !drops.includes(one))) {
    if (clause.take("add")) {
      const isOptional = /\bif\s+not\s+exists\b/i.test(clause.copy().rest());
      if (clause.sees("partition", "period for", "system versioning")) clause.fail();
      clause.take("column");
      clause.take("if not exists");
      for (const item of clause.sees("(") ? clause.inside().items() : [clause]) {
        const rule = startsRule(item) ? readRule(item) : undefined;
        const read = rule ? undefined : readColumn(item, isMariadb);
        const { columns, indexes, constraints } = draft.table;
        const others: { name: string }[] = rule?.kind === "index" ? indexes : constraints;
        if (rule && !(isOptional && "name" in rule && named(others, rule.name ?? ""))) altered.rules.push(rule);
        if (read && !(isOptional && named(columns, read.column.name))) put(read);
        item.end();
      }
    } else if (clause.sees("modify", "change")) {
      const isChange = clause.next().value === "change";
      clause.take("column");
      const isOptional = clause.take("if exists");
      const name = isChange ? clause.name() : clause.copy().name();
      const read = readColumn(clause, isMariadb);
      if (!isOptional || named(before, name)) put(read, existing(name));
    } else if (clause.take("rename column")) {
      const old = existing(clause.name());
      clause.expect("to");
      put({ column: { ...old, name: clause.name() }, rules: [], isBinary: false }, old);
    } else if (clause.take("rename index", "rename key")) {
      const index = found(draft, draft.table.indexes, clause.name());
      clause.expect("to");
      draft.madeUp.delete(index.name);
      index.name = clause.name();
    } else if (clause.take("rename to", "rename as", "rename")) altered.newName = clause.qualifiedName().name;
    else if (clause.take("alter")) alterPart(draft, clause);
    else if (clause.take(...NO_CHANGE)) clause.rest();
    else changeOptions(draft, clause);
    clause.end();
  }
  // The columns have had their new names so that AFTER could find them. All else that names them follows here.
  const columns = draft.table.columns.map((column) => ({ ...column, name: renamed.get(column) ?? column.name }));
  const names = draft.table.columns.map(({ name }) => name);
  draft.table = withColumnsRenamed({ ...draft.table, columns }, altered.renamedColumns);
  draft.table.columns.forEach((column, place) => {
    column.name = names[place] ?? column.name;
    if (named(draft.table.columns.slice(0, place), column.name))
      throw new Unreadable(`${draft.table.name} has a column ${column.name} already`);
  });
  if (cursor.take("partition by")) draft.table.partitionBy = cursor.rest();
  else if (cursor.take("remove partitioning")) delete draft.table.partitionBy;
  return altered;
}

function found<Item extends { name: string }>({ table }: TableDraft, items: Item[], name: string): Item {
  const item = named(items, name);
  if (!item) throw new Unreadable(`${table.name} has no ${name}`);
  return item;
}

function drop(draft: TableDraft, clause: Cursor): void {
  const { table } = draft;
  if (clause.sees("partition", "period for", "system versioning")) clause.fail();
  const kind = clause.take("primary key", "foreign key", "index", "key", "check", "constraint", "column") ?? "column";
  const isOptional = clause.take("if exists");
  const name = kind === "primary key" ? "PRIMARY" : clause.name();
  clause.take("restrict", "cascade");
  clause.end();
  const { columns, indexes, constraints } = table;
  const candidates: { name: string }[] = {
    column: columns,
    "primary key": constraints,
    "foreign key": constraints.filter((rule) => rule.kind === "foreignKey"),
    check: constraints.filter((rule) => rule.kind === "check"),
    constraint: [...constraints, ...indexes],
    index: [...indexes, ...constraints.filter((rule) => rule.kind === "primaryKey")],
  }[kind === "key" ? "index" : kind];
  if (isOptional && !named(candidates, name)) return;
  const gone = found(draft, candidates, name);
  // A key's columns stay required when it goes.
  for (const rule of constraints)
    if (rule.kind === "primaryKey") for (const column of rule.columns) draft.column(column).notNull = true;
  if (kind === "column") dropColumn(table, gone.name);
  else
    Object.assign(table, {
      indexes: indexes.filter((one) => one !== gone),
      constraints: constraints.filter((one) => one !== gone),
    });
  if (kind === "index" || kind === "key") draft.madeUp.delete(gone.name);
}

/** An index loses the column, and a check that names no other goes with it. */
function dropColumn(table: Table, name: string): void {
  table.columns = table.columns.filter((column) => column.name !== name);
  for (const index of table.indexes) index.keys = index.keys.filter((key) => !("column" in key) || key.column !== name);
  table.indexes = table.indexes.filter(({ keys }) => keys.length > 0);
  table.constraints = table.constraints.filter((rule) => {
    if (rule.kind === "check") return !namesIn("mysql", rule.expression).has(name.toLowerCase());
    if (rule.kind !== "primaryKey") return true;
    rule.columnOptions = rule.columnOptions?.filter((_, place) => rule.columns[place] !== name);
    rule.columns = rule.columns.filter((column) => column !== name);
    return rule.columns.length > 0;
  });
}

function alterPart(draft: TableDraft, clause: Cursor): void {
  if (clause.take("index", "key")) {
    const index = found(draft, draft.table.indexes, clause.name());
    index.invisible = /^i/.test(clause.expect("invisible", "ignored", "visible", "not ignored")) || undefined;
  } else if (clause.take("check", "constraint")) {
    const checks = draft.table.constraints.filter((rule) => rule.kind === "check");
    const check = found(draft, checks, clause.name());
    check.notEnforced = clause.expect("enforced", "not enforced") === "not enforced" || undefined;
  } else {
    clause.take("column");
    const column = draft.column(clause.name());
    const change = clause.expect("set default", "drop default", "set visible", "set invisible");
    if (change.endsWith("visible")) column.invisible = change === "set invisible" || undefined;
    else column.default = change === "set default" ? readDefault(clause, parseSqlType(column.type)) : undefined;
  }
}

/** A new default character set leaves the columns as they are, and CONVERT TO gives it to them all. */
function changeOptions(draft: TableDraft, clause: Cursor): void {
  const { table } = draft;
  const { charset, collation } = table;
  const converts = clause.take("convert to");
  const words = namesIn("mysql", clause.copy().rest());
  if (words.has("charset") || words.has("character")) delete table.collation;
  while (draft.takeOption(clause));
  if (!converts && table.charset === charset && table.collation === collation) return;
  for (const column of table.columns.filter(({ type }) => hasCharset(parseSqlType(type)))) {
    const bytes = lobBytes(column.type);
    if (converts) {
      const characters = Math.floor((bytes ?? 0) / bytesPerCharacter(column.charset ?? charset));
      const needed = Math.max(bytes ?? 0, characters * bytesPerCharacter(table.charset));
      Object.assign(column, { charset: undefined, collation: undefined }, bytes && { type: lobFor(needed, "text") });
    } else if (!column.charset && !column.collation)
      Object.assign(column, { charset: charset ?? "utf8mb4", collation });
  }
}
