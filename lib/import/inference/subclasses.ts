import type { Field } from "../../design/field";
import { counted, listed, pascalCase } from "../../design/inflection";
import { columnNameOf, storedValueOf } from "../../design/naming";
import { type Column, displayName } from "../../schema/schema";
import { asModelName } from "../database/names";
import { type Subject, typeFieldOf } from "./candidates";
import type { Proposal } from "./proposal";
import { rowsRead, type Sampler } from "./sampler";

const MOST_SUBCLASSES = 100;
/** A field is a subclass's own if chance alone would put all its values there less often than this. */
const CHANCE = 0.02;
const CLASS_NAME = /^(?=.*\p{Ll})\p{Lu}[\p{L}\d]*(::\p{Lu}[\p{L}\d]*)*$/u;

interface Group {
  value: string | null;
  rows: number;
  /** For each optional field, how many rows have a value. */
  filled: number[];
}

/** `isRails` says that the database has ActiveRecord's tables. There, a `type` column can hold nothing but class names. */
export async function proposeSubclasses(
  sampler: Sampler,
  subject: Subject,
  isRails: boolean,
): Promise<Proposal | undefined> {
  const { model, table } = subject;
  const typeField = typeFieldOf(subject);
  if (!typeField) return undefined;
  const column = `${displayName(table)}.${columnNameOf(typeField)}`;
  const optional = model.fields.filter(
    (field) => field !== typeField && !(field.required || field.default || field.generation || field.virtual),
  );
  const { quote } = sampler;
  const counts = optional.map((field, place) => `, count(${quote.name(columnNameOf(field))}) AS filled_${place}`);
  const sql = `SELECT nullif(${quote.name(columnNameOf(typeField))}, '') AS held, count(*) AS amount${counts.join("")}
    FROM modelwright_sample GROUP BY 1 ORDER BY 1 LIMIT ${MOST_SUBCLASSES + 1}`;
  const groups = (await sampler.ask(column, table, sql))?.map(
    (row): Group => ({
      value: row.held === null ? null : String(row.held),
      rows: Number(row.amount),
      filled: optional.map((_, place) => Number(row[`filled_${place}`])),
    }),
  );
  if (!groups || groups.length > MOST_SUBCLASSES) return undefined;
  const total = groups.reduce((sum, { rows }) => sum + rows, 0);
  const baseValue = groups.find(({ value }) => value !== null && pascalCase(value) === model.name)?.value ?? undefined;
  const kinds = groups.flatMap((group) =>
    group.value === null || group.value === baseValue
      ? []
      : [{ ...group, value: group.value, name: nameFor(group.value), own: ownFields(optional, groups, group, total) }],
  );
  const hasOwnFields = kinds.some(({ own }) => own.length > 0);
  const areClassNames = kinds.every(({ value }) => CLASS_NAME.test(value));
  if (kinds.length === 0 || !(hasOwnFields || areClassNames)) return undefined;
  // "Drama" may be a category; "AdminUser" in users, or "Shop::Order", is a class.
  const isTelling =
    (isRails && columnNameOf(typeField) === "type") ||
    kinds.some(({ value }) => value.includes("::") || value.includes(model.name));
  const likely =
    (hasOwnFields && groups.length > 1 && (areClassNames || kinds.filter(({ own }) => own.length > 0).length > 1)) ||
    (areClassNames && isTelling);
  const held = kinds.map(({ value, rows }) => `“${value}” in ${counted(rows, "row")}`);
  return {
    kind: "subclasses",
    id: `${model.id}.subclasses`,
    modelId: model.id,
    summary: `${model.name} has the ${kinds.length === 1 ? "subclass" : "subclasses"} ${listed(kinds.map(({ name }) => name))}`,
    evidence: [
      `Of ${rowsRead(total)}, ${column} holds ${listed(held, 12)}.`,
      ...kinds.flatMap(({ name, own }) =>
        own.length === 0
          ? []
          : `Only ${name} rows fill ${listed(
              own.map((field) => field.name),
              12,
            )}.`,
      ),
      ...(likely ? [] : ["That is little to go on: the column may be a plain category."]),
    ],
    likely,
    typeFieldId: typeField.id,
    ...(baseValue !== undefined && { baseValue }),
    subclasses: kinds.map(({ name, value, own }) => ({ name, value, fieldIds: own.map(({ id }) => id) })),
  };
}

/** For a family that the design has: the values in its type column that none of its models stands for. */
export async function proposeNewSubclasses(
  sampler: Sampler,
  { model, table }: Subject,
  type: Column,
  retired: string[],
): Promise<Proposal[]> {
  const column = `${displayName(table)}.${type.name}`;
  const groups = await sampler.ask(
    column,
    table,
    `SELECT ${sampler.textSql(type.name)} AS held, count(*) AS amount FROM modelwright_sample
     WHERE ${sampler.textSql(type.name)} <> '' GROUP BY 1 ORDER BY 1 LIMIT ${MOST_SUBCLASSES}`,
  );
  const known = new Set([storedValueOf(model), ...retired, ...(type.storedValues ?? []).map(({ value }) => value)]);
  return (groups ?? [])
    .map(({ held, amount }) => ({ value: String(held), rows: Number(amount) }))
    .filter(({ value }) => !known.has(value))
    .map(({ value, rows }) => ({
      kind: "subclass",
      id: `${model.id}.subclass.${value}`,
      modelId: model.id,
      summary: `${model.name} has the new subclass ${nameFor(value)}`,
      evidence: [`${column} holds “${value}” in ${counted(rows, "row")}, and no model stands for that.`],
      likely: true,
      name: nameFor(value),
      value,
    }));
}

function ownFields(optional: Field[], groups: Group[], group: Group, total: number): Field[] {
  return optional.filter(
    (_, place) =>
      groups.every((other) => other === group || other.filled[place] === 0) &&
      (group.rows / total) ** (group.filled[place] ?? 0) < CHANCE,
  );
}

function nameFor(value: string): string {
  return CLASS_NAME.test(value) ? value.replaceAll("::", "") : asModelName(value);
}
