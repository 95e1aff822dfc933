import type { SchemaDefinition } from "../../../schema/schema";
import { Cursor } from "../../../sql/cursor";
import { tokenKey } from "../sql/expressions";
import { readType, withoutWidth, writeType } from "../sql/types";

const KINDS = ["view", "trigger", "function", "procedure", "event"] as const;
const USUAL_TRAITS = ["language sql", "not deterministic", "contains sql", "sql security definer"];
const OTHER_TRAITS = ["deterministic", "no sql", "reads sql data", "modifies sql data", "sql security invoker"];

export interface ReadDefinition {
  /** Its `sql` names no definer, so that it can be run by any user on any server. */
  definition: SchemaDefinition;
  database?: string;
  definer?: string;
  /** All but the body, without what the server takes when nothing is said. */
  head: string[];
  /** A view's SELECT, or the statements of the others. */
  body: string;
  /** What the server adds when it is not said: the names of a view's columns, an event's start, the character set of a result. */
  implied?: string;
}

/** Reads what follows CREATE or ALTER, if that is a view, a trigger, a routine or an event. */
export function readDefinition(start: Cursor): ReadDefinition | undefined {
  const cursor = start.copy();
  cursor.take("or replace");
  const algorithm = cursor.take("algorithm =") && cursor.next().value;
  const definer =
    cursor.take("definer =") && cursor.until(() => cursor.sees("sql security", "aggregate", ...KINDS)).rest();
  const isInvoker = cursor.take("sql security invoker", "sql security definer") === "sql security invoker";
  const head = [
    ...(algorithm && algorithm !== "undefined" ? [`ALGORITHM=${algorithm.toUpperCase()}`] : []),
    ...(isInvoker ? ["SQL SECURITY INVOKER"] : []),
    ...(cursor.take("aggregate") ? ["AGGREGATE"] : []),
  ];
  const kind = cursor.take(...KINDS);
  if (!kind) return undefined;
  cursor.take("if not exists");
  const sql = ["CREATE", ...head, kind.toUpperCase(), cursor.copy().rest()].join(" ");
  const { database, name } = cursor.qualifiedName();
  const read: ReadDefinition = { definition: { kind, name, sql }, database, definer, head, body: "" };
  if (kind === "view") readView(cursor, read);
  else if (kind === "trigger") {
    head.push(cursor.expect("before", "after"), cursor.expect("insert", "update", "delete"), cursor.expect("on"));
    read.definition.on = cursor.qualifiedName().name;
    cursor.expect("for each row");
    if (cursor.take("follows", "precedes")) cursor.name();
  } else if (kind === "event") readEvent(cursor, read);
  else readRoutine(cursor, read);
  read.body ||= cursor.rest() || cursor.fail();
  return read;
}

/** The same for a whole statement. */
export function parseDefinition(sql: string): ReadDefinition {
  // MySQL keeps the semicolon of a body that came among other statements.
  const cursor = new Cursor(sql.replace(/;\s*$/, ""));
  cursor.expect("create");
  return readDefinition(cursor) ?? cursor.fail();
}

function readView(cursor: Cursor, read: ReadDefinition): void {
  if (cursor.sees("(")) read.implied = cursor.inside().rest();
  cursor.expect("as");
  const options = ["with check option", "with cascaded check option", "with local check option"];
  read.body = cursor.until(() => cursor.sees(...options)).rest();
  const option = cursor.take(...options);
  if (option) read.head.push(option.replace("cascaded ", ""));
  cursor.end();
}

function readRoutine(cursor: Cursor, read: ReadDefinition): void {
  for (const parameter of cursor.inside().items()) {
    const mode = parameter.take("in", "out", "inout") ?? "in";
    read.head.push(`${mode} ${parameter.name()} ${typeKey(parameter)} ${tokenKey(parameter.rest())}`);
  }
  if (cursor.take("returns")) {
    read.head.push(`returns ${typeKey(cursor)}`);
    if (cursor.take("charset", "character set"))
      read.implied = cursor
        .name()
        .toLowerCase()
        .replace(/^utf8$/, "utf8mb3");
    if (cursor.take("collate")) cursor.name();
  }
  const traits: string[] = [];
  while (cursor.sees("comment", ...USUAL_TRAITS, ...OTHER_TRAITS)) {
    if (!cursor.take(...USUAL_TRAITS))
      traits.push(cursor.take(...OTHER_TRAITS) ?? `${cursor.next().value} ${cursor.string()}`);
  }
  read.head.push(...traits.sort());
}

function typeKey(cursor: Cursor): string {
  return writeType(withoutWidth(readType(cursor)));
}

function readEvent(cursor: Cursor, read: ReadDefinition): void {
  cursor.expect("on schedule");
  const upTo = (): string =>
    tokenKey(
      cursor.until(() => cursor.sees("starts", "ends", "on completion", "enable", "disable", "comment", "do")).rest(),
    );
  // The server prints the length of an interval in quotes or without.
  read.head.push(upTo().replaceAll('"', ""));
  while (!cursor.take("do")) {
    if (cursor.take("starts")) read.implied = upTo();
    else if (!cursor.take("on completion not preserve", "enable"))
      read.head.push(`${cursor.take("on completion") ?? cursor.next().value} ${upTo()}`);
  }
}
