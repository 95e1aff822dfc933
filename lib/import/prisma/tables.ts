import type { Gap } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { underscore } from "../../design/inflection";
import type { Index, IndexKey, QualifiedName, Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { quoteName, quoteText } from "../../sql/quote";
import {
  type Blocks,
  columnsOf,
  entryNamed,
  itemsOf,
  mainArgument,
  mappedName,
  qualifiedName,
  ruleName,
  textOf,
} from "./blocks";
import { columnOf } from "./columns";
import { dialectColumnOf } from "./dialect-columns";
import type { Block, Call, Value } from "./parse";

/** The operator classes that PostgreSQL picks by itself. */
const USUAL_CLASS = /^(Array|Jsonb|Text|\w+MinMax|InetInclusion)Ops$/;

export function emptyTable(name: QualifiedName, dialect: Dialect): Table {
  const charset = dialect === "mysql" && { charset: "utf8mb4", collation: "utf8mb4_unicode_ci" };
  return { ...name, columns: [], indexes: [], constraints: [], ...charset };
}

/** A model's table as Prisma Migrate makes it, but for its foreign keys. */
export function tableOf(blocks: Blocks, model: Block, gaps: Gap[]): Table {
  const { dialect } = blocks;
  const table = emptyTable(qualifiedName(model), dialect);
  for (const field of model.entries) {
    if (blocks.models.has(textOf(field.value) ?? "")) continue;
    const column = dialect === "postgres" ? columnOf(blocks, table.name, field) : dialectColumnOf(blocks, field);
    if (column) table.columns.push(column);
    else
      gaps.push({
        ...field.place,
        reason: `Its type, ${textOf(field.value) ?? "which is missing"}, is no scalar, enum or model of this schema.`,
      });
  }
  const rules = [
    ...model.entries.flatMap(({ name, attributes, place }) =>
      attributes.map((call) => ({ call, place, fields: [{ ...call, kind: "call", name } satisfies Value] })),
    ),
    ...model.attributes.map((call) => ({ call, place: call.place, fields: itemsOf(mainArgument(call, "fields")) })),
  ];
  for (const { call, place, fields } of rules) {
    if (!["id", "unique", "index", "fulltext"].includes(call.name)) continue;
    const columns = columnsOf(model, fields);
    if (!columns?.every((name) => table.columns.some((column) => column.name === name)))
      gaps.push({ ...place, reason: `It names a field that ${model.name} has no column for.` });
    else if (call.name === "id")
      table.constraints.push({
        kind: "primaryKey",
        name: dialect === "mysql" ? "PRIMARY" : ruleName(call, [table.name], "_pkey", dialect),
        columns,
        ...sparse({
          columnOptions: fields.some(lengthOf) && fields.map((field) => sparse({ length: lengthOf(field) })),
        }),
      });
    else table.indexes.push(indexOf(model, table, call, fields, columns, dialect));
  }
  return table;
}

function lengthOf(field: Value | undefined): number | undefined {
  return (field?.kind === "call" && Number(textOf(field.named.get("length")))) || undefined;
}

function indexOf(
  model: Block,
  table: Table,
  call: Call,
  fields: readonly Value[],
  columns: string[],
  dialect: Dialect,
): Index {
  const unique = call.name === "unique";
  const method = call.name === "fulltext" ? call.name : textOf(call.named.get("type"))?.toLowerCase();
  // On a unique rule, `name:` is only what the client calls it.
  const older = unique ? undefined : textOf(call.named.get("name"));
  return {
    kind: "index",
    name: older ?? ruleName(call, [table.name, ...columns], unique ? "_key" : "_idx", dialect),
    keys: columns.map((column, place) => keyOf(column, fields[place])),
    ...sparse({ unique, method: method !== "btree" && method, where: conditionOf(model, call.named.get("where")) }),
  };
}

function keyOf(column: string, field: Value | undefined): IndexKey {
  const options = field?.kind === "call" ? field.named : undefined;
  const ops = options?.get("ops");
  const name = textOf(ops) ?? "";
  const operatorClass =
    ops?.kind === "call"
      ? textOf(ops.positional[0])
      : ops &&
        !USUAL_CLASS.test(name) &&
        underscore(name)
          .replace("min_max", "minmax")
          .replace(/^(time|timestamp)_tz/, "$1tz");
  return {
    column,
    ...sparse({ length: lengthOf(field), operatorClass, descending: textOf(options?.get("sort")) === "Desc" }),
  };
}

/** `raw("...")`, or `{ deleted: null, state: { not: "draft" } }`. */
function conditionOf(model: Block, where: Value | undefined): string | undefined {
  if (where?.kind !== "object") return where?.kind === "call" ? textOf(where.positional[0]) : undefined;
  const terms = [...where.entries].map(([name, given]) => {
    const field = entryNamed(model, name);
    const value = given.kind === "object" ? given.entries.get("not") : given;
    const text = textOf(value) ?? "";
    const column = quoteName(field ? mappedName(field) : name);
    if (value?.kind === "word" && text === "null") return `${column} IS ${value === given ? "" : "NOT "}NULL`;
    const isBare = value?.kind === "number" || (value?.kind === "word" && /^(true|false)$/.test(text));
    return `${column} ${value === given ? "=" : "<>"} ${isBare ? text : quoteText(text)}`;
  });
  return terms.join(" AND ");
}
