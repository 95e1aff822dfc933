import { DIALECTS, type Dialect } from "../../design/dialect";
import type { Field } from "../../design/field";
import { parseType } from "../../design/field-type";
import type { Compilation } from "../compile";
import { holderIdOf } from "../references/model-sql";
import { columnsOf, rulesOf } from "../rule";
import { primaryKeyOf } from "../schema";
import { convertType } from "./types";

/** What a field is to its table. */
export interface FieldRole {
  isIndexed: boolean;
  /** It is the whole primary key. */
  isKey: boolean;
}

export function roleOf(compiled: Compilation, modelId: string, field: Field): FieldRole {
  const holderId = holderIdOf(compiled, modelId);
  const [table, column] = [compiled.tableOf(holderId), compiled.columnOf(holderId, field.id)];
  if (!table || !column) return { isIndexed: Boolean(field.indexed || field.unique), isKey: false };
  const keyed = rulesOf(table).filter((rule) => rule.kind !== "check" && !("method" in rule));
  return {
    isIndexed: keyed.some((rule) =>
      columnsOf(rule.kind === "index" ? { ...rule, where: undefined } : rule).includes(column.name),
    ),
    isKey: primaryKeyOf(table)?.columns.join("\0") === column.name,
  };
}

/**
 * Gives a field, in place, the type, the counter and the usual defaults of another dialect. It returns what that loses,
 * or false if the dialect has no such type. The type is then left as it is.
 */
export function convertField(field: Field, from: Dialect, to: Dialect, role: FieldRole): string | undefined | false {
  const { type, generation } = field;
  const isRowid = from === "sqlite" && role.isKey && type.kind === "sql" && type.name === "integer";
  const takesNext = role.isKey && field.default?.kind === "expression" && /^nextval\(/i.test(field.default.expression);
  if (takesNext) delete field.default;
  const counts = isRowid || takesNext || (generation !== undefined && generation.kind !== "expression");
  const converted = type.kind === "sql" && !type.array ? convertType(type, from, to, role.isIndexed) : { type };
  if (converted) field.type = converted.type;
  if (counts) field.generation = { kind: "identity" };
  if (counts && to === "sqlite" && role.isKey) field.type = parseType("integer", to);
  convertDefault(field, to);
  if (!converted) return false;
  return "loss" in converted ? converted.loss : undefined;
}

const NOW =
  /^\(?(now\(\d?\)|current_timestamp(\(\d?\))?|localtimestamp|transaction_timestamp\(\)|datetime\('now'\))\)?$/i;
const NEW_UUID = /^(gen_random_uuid|uuid_generate_v4|uuid)\(\)$/i;

function convertDefault(field: Field, to: Dialect): void {
  const { type, default: given } = field;
  if (given?.kind === "value" && type.kind === "sql" && type.name === "boolean")
    given.value = String(/^(t|y|on|1)/i.test(given.value));
  if (given?.kind !== "expression") return;
  if (NEW_UUID.test(given.expression) || given.expression === DIALECTS.sqlite.derived.newUuid)
    given.expression = DIALECTS[to].derived.newUuid;
  // MySQL wants the current time with as many digits as the column has.
  const digits = to === "mysql" && type.kind === "sql" && type.precision ? `(${type.precision})` : "";
  if (NOW.test(given.expression)) given.expression = to === "postgres" ? "now()" : `CURRENT_TIMESTAMP${digits}`;
}

/** Whether `convertField` writes this default. */
export function isUsualDefault(expression: string, dialect: Dialect): boolean {
  return NOW.test(expression) || expression === DIALECTS[dialect].derived.newUuid;
}
