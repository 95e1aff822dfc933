import type { ReferentialAction } from "../../../design/association";
import { cutName, defaultObjectName } from "../../../design/naming";
import { automaticName } from "../../../schema/automatic-name";
import {
  type Constraint,
  displayName,
  type ForeignKey,
  type Index,
  primaryKeyOf,
  type Table,
} from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { isPrimitive, listOf, optionsOf, type Step, textOf, Unreadable, unreadable, type Value } from "../code/value";
import type { DeclaredColumn } from "./column";
import { indexKeysOf } from "./index-key";
import { type Reading, stepNamed } from "./reading";
import { foreignKeyName } from "./release";
import { sqlOf } from "./sql";

// Whatever the code leaves unnamed gets the name that drizzle-kit gives it, since that is the one in the database.

const ACTIONS = new Map<string, ReferentialAction>([
  ["restrict", "restrict"],
  ["cascade", "cascade"],
  ["set null", "setNull"],
  ["set default", "setDefault"],
]);

/** The rule that one of a column's calls makes, if it makes one. */
export function addColumnRule(
  reading: Reading,
  table: Table,
  { column }: DeclaredColumn,
  { name, args = [] }: Step,
): void {
  const columns = [column.name];
  if (name === "primaryKey")
    addConstraint(table, { kind: "primaryKey", name: primaryKeyName(reading, table), columns });
  if (name === "unique") {
    const derived =
      reading.release === 0 || reading.dialect !== "postgres"
        ? uniqueName(reading, table, columns)
        : automaticName(table.name, columns, "key");
    addUnique(
      reading,
      table,
      constraintName(reading, args[0], derived),
      columns,
      optionsOf(args[1]).get("nulls") === "not distinct",
    );
  }
  if (name === "references") {
    const options = optionsOf(args[1]);
    addForeignKey(reading, table, options.get("name"), columns, [reading.settled(args[0])], (key) => options.get(key));
  }
}

/** One item of the list that a table's third argument gives. */
export function addTableRule(reading: Reading, table: Table, [head, ...calls]: Step[]): void {
  const args = head?.args ?? [];
  const [first] = args;
  const namesOf = (values: Value): string[] =>
    listOf(values, "its columns").map((value) => reading.columnOf(value).name);
  switch (head?.name) {
    case "primaryKey": {
      const columns = namesOf(first instanceof Map ? first.get("columns") : args);
      const derived = reading.release === 0 ? [table.name, ...columns, "pk"] : [table.name, "pkey"];
      const name = constraintName(reading, first instanceof Map ? first.get("name") : undefined, derived.join("_"));
      for (const column of table.columns)
        if (columns.includes(column.name) && reading.dialect !== "sqlite") column.notNull = true;
      addConstraint(table, { kind: "primaryKey", name: reading.dialect === "mysql" ? "PRIMARY" : name, columns });
      break;
    }
    case "unique": {
      const columns = namesOf(stepNamed(calls, "on")?.args);
      const name = constraintName(reading, first, uniqueName(reading, table, columns));
      addUnique(reading, table, name, columns, stepNamed(calls, "nullsNotDistinct") !== undefined);
      break;
    }
    case "foreignKey": {
      const options = optionsOf(first);
      const targets = listOf(options.get("foreignColumns"), "its foreign columns");
      addForeignKey(
        reading,
        table,
        options.get("name"),
        namesOf(options.get("columns")),
        targets,
        (key) => stepNamed(calls, key)?.args?.[0],
      );
      break;
    }
    case "check":
      addConstraint(table, {
        kind: "check",
        name: reading.cut(textOf(first, "its name")),
        expression: sqlOf(reading, args[1]),
      });
      break;
    case "index":
    case "uniqueIndex":
      table.indexes.push(indexOf(reading, table, head, calls));
      break;
    default:
      throw new Unreadable(`${head?.name} is not a key, check or index of Drizzle's`);
  }
}

function indexOf(reading: Reading, table: Table, head: Step, calls: Step[]): Index {
  // On MySQL, `using` follows `on`, and names the method alone.
  const on = stepNamed(calls, "on", "onOnly") ?? stepNamed(calls, "using");
  const using = stepNamed(calls, "using");
  const given = listOf(on?.args, "its columns");
  const method = using ? textOf(using.args?.[0], "its method") : "btree";
  const keys = given.slice(on?.name === "using" ? 1 : 0).flatMap((key) => indexKeysOf(reading, table, key));
  const where = stepNamed(calls, "where");
  const parameters = [...optionsOf(stepNamed(calls, "with")?.args?.[0])].map(([key, value]) => {
    if (!isPrimitive(value)) throw unreadable(value, `its ${key}`);
    return [key, String(value)];
  });
  return {
    kind: "index",
    name: nameOr(reading, head.args?.[0], [
      table.name,
      ...keys.flatMap((key) => ("column" in key ? key.column : [])),
      "index",
    ]),
    keys,
    ...sparse({
      unique: head.name === "uniqueIndex",
      method: method !== "btree" && method,
      where: where && sqlOf(reading, where.args?.[0]),
    }),
    ...(parameters.length > 0 && { parameters: Object.fromEntries(parameters) }),
  };
}

/** On SQLite drizzle-kit makes an index of it, and on MySQL the server does. */
function addUnique(
  { dialect }: Reading,
  table: Table,
  name: string,
  columns: string[],
  nullsNotDistinct: boolean,
): void {
  if (dialect !== "postgres")
    table.indexes.push({ kind: "index", name, keys: columns.map((column) => ({ column })), unique: true });
  else addConstraint(table, { kind: "unique", name, columns, ...sparse({ nullsNotDistinct }) });
}

/** Drizzle makes this name itself, and before 1.0 that is before drizzle-kit applies the casing. */
function uniqueName({ release }: Reading, table: Table, columns: string[]): string {
  const written = columns.map((each) => table.columns.find((column) => column.name === each)?.origin?.label ?? each);
  return [table.name, ...(release === 0 ? written : columns), "unique"].join("_");
}

function addForeignKey(
  reading: Reading,
  table: Table,
  name: Value,
  columns: string[],
  targets: Value[],
  option: (key: string) => Value,
): void {
  const found = targets.map((target) => reading.columnOf(target));
  const target = found[0]?.table;
  if (!target || found.length !== columns.length)
    throw new Unreadable("its two sides differ in their number of columns");
  if (reading.tableOf(targets[0])?.isForeign)
    throw new Unreadable(`it points at ${displayName(target)}, which is not one of the project's own tables`);
  const targetColumns = found.map((column) => column.name);
  const action = (key: string): ReferentialAction | undefined => ACTIONS.get(textOf(option(key) ?? "", `its ${key}`));
  const key: ForeignKey = {
    kind: "foreignKey",
    name: constraintName(
      reading,
      name,
      foreignKeyName(reading.release, table.name, [...columns, target.name, ...targetColumns]),
    ),
    columns,
    target: { schema: target.schema, name: target.name },
    targetColumns,
    ...sparse({ onDelete: action("onDelete"), onUpdate: action("onUpdate") }),
  };
  addConstraint(table, key);
}

function addConstraint(table: Table, constraint: Constraint): void {
  if (constraint.kind === "primaryKey" && primaryKeyOf(table))
    throw new Unreadable("the table has a primary key already");
  if (table.constraints.some(({ name }) => name === constraint.name))
    throw new Unreadable(`the table has another constraint named ${constraint.name}`);
  table.constraints.push(constraint);
}

/** The server names this one, and cuts the table's name to make room. */
function primaryKeyName({ dialect }: Reading, { name }: Table): string {
  if (dialect !== "postgres") return dialect === "mysql" ? "PRIMARY" : defaultObjectName(name, [], "pkey");
  return `${cutName(name, 63 - "_pkey".length)}_pkey`;
}

function constraintName(reading: Reading, given: Value, derived: string): string {
  if (given === undefined) reading.madeUpNames.add(reading.cut(derived));
  return nameOr(reading, given, [derived]);
}

function nameOr(reading: Reading, given: Value, parts: string[]): string {
  return reading.cut(given === undefined ? parts.join("_") : textOf(given, "its name"));
}
