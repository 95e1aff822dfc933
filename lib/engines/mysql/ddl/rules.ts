import type { ReferentialAction } from "../../../design/association";
import type { CheckConstraint, ForeignKey, Index, IndexKey } from "../../../schema/schema";
import { type Cursor, Unreadable } from "../../../sql/cursor";
import { tidyExpression } from "../sql/expressions";

type Unnamed<Rule> = Omit<Rule, "name"> & { name?: string };
type ReadKey = Unnamed<ForeignKey> & { indexName?: string; targetDatabase?: string; isOnColumn?: true };
type ReadCheck = Unnamed<CheckConstraint> & { column?: string };
/** An index or a constraint, before it has the name that the server would make up. */
export type ReadRule =
  Unnamed<Index> | { kind: "primaryKey"; keys: IndexKey[]; comment?: string } | ReadKey | ReadCheck;

const STARTS = ["primary key", "foreign key", "unique", "check"];

export function startsRule(cursor: Cursor): boolean {
  return cursor.sees(...STARTS, "constraint", "key", "index", "fulltext", "spatial");
}

/** One item of CREATE TABLE, or what follows ADD. */
export function readRule(cursor: Cursor): ReadRule {
  const name = cursor.take("constraint") && !cursor.sees(...STARTS) ? optionalName(cursor) : undefined;
  if (cursor.sees("check")) return { ...readCheck(cursor), name };
  if (cursor.take("foreign key")) {
    const indexName = optionalName(cursor);
    return { ...readReference(cursor, readNames(cursor)), name, indexName };
  }
  const isPrimary = cursor.take("primary key");
  const index = readIndexKind(cursor);
  index.name = optionalName(cursor) ?? name;
  readIndexBody(cursor, index);
  return isPrimary ? { kind: "primaryKey", keys: index.keys, comment: index.comment } : index;
}

export function readIndexKind(cursor: Cursor): Unnamed<Index> {
  const kind = cursor.take("unique", "fulltext", "spatial");
  cursor.take("key", "index");
  return { kind: "index", keys: [], ...(kind === "unique" ? { unique: true } : kind && { method: kind }) };
}

/** The keys, and the options before and after them. */
export function readIndexBody(cursor: Cursor, index: Unnamed<Index>): void {
  while (!cursor.isAtEnd) {
    if (cursor.sees("(") && index.keys.length === 0) index.keys = cursor.inside().items().map(readKey);
    else if (cursor.take("using", "type")) {
      if (cursor.expect("btree", "hash", "rtree") === "hash") index.method = "hash";
    } else if (cursor.take("comment")) index.comment = cursor.string() || undefined;
    else if (cursor.take("with parser")) index.parameters = { parser: cursor.name().toLowerCase() };
    else if (cursor.take("invisible", "ignored")) index.invisible = true;
    else if (cursor.take("algorithm =", "algorithm", "lock =", "lock", "key_block_size =", "key_block_size"))
      cursor.next();
    else cursor.expect("visible", "not ignored");
  }
  if (index.keys.length === 0) cursor.fail();
}

function readKey(cursor: Cursor): IndexKey {
  const key: IndexKey = cursor.sees("(")
    ? { expression: tidyExpression(cursor.inside().rest()) }
    : { column: cursor.name() };
  if (cursor.sees("(")) key.length = cursor.inside().number();
  if (cursor.take("asc", "desc") === "desc") key.descending = true;
  cursor.end();
  return key;
}

export function readCheck(cursor: Cursor): ReadCheck {
  cursor.expect("check");
  const expression = tidyExpression(cursor.inside().rest());
  return {
    kind: "check",
    expression,
    ...(cursor.take("enforced", "not enforced") === "not enforced" && { notEnforced: true }),
  };
}

export const ACTIONS = new Map<string, ReferentialAction | undefined>([
  ["cascade", "cascade"],
  ["restrict", "restrict"],
  ["set null", "setNull"],
  ["set default", "setDefault"],
  ["no action", undefined],
]);

export function readReference(cursor: Cursor, columns: string[]): ReadKey {
  cursor.expect("references");
  const { database, name } = cursor.qualifiedName();
  const targetColumns = cursor.sees("(") ? readNames(cursor) : [];
  const key: ReadKey = {
    kind: "foreignKey",
    columns,
    target: { schema: "public", name },
    targetColumns,
    targetDatabase: database,
  };
  if (targetColumns.length > 0 && targetColumns.length !== columns.length)
    throw new Unreadable("the two ends of a foreign key differ in their number of columns");
  for (;;) {
    if (cursor.take("on delete")) key.onDelete = ACTIONS.get(cursor.expect(...ACTIONS.keys()));
    else if (cursor.take("on update")) key.onUpdate = ACTIONS.get(cursor.expect(...ACTIONS.keys()));
    else if (cursor.take("match")) cursor.next();
    else return key;
  }
}

function readNames(cursor: Cursor): string[] {
  return cursor
    .inside()
    .items()
    .map((item) => item.name());
}

function optionalName(cursor: Cursor): string | undefined {
  cursor.take("if not exists");
  return cursor.sees("(", "using") ? undefined : cursor.name();
}
