import { shortType } from "../../design/field-type";
import { mentionedColumns } from "../../sql/mentions";
import { type Kind, kindOfType } from "../references/signatures";
import { type Index, type IndexKey, nameKey, type Origin, type Table } from "../schema";
import { placeOf, type Report } from "./report";

/** Types that a btree cannot hold, since they have no order. */
const UNORDERED = /^(json|xml|point|line|lseg|box|path|polygon|circle)(\[\])?$/;
/** The kinds of type that a method holds by itself, and the kind that an operator class is for. */
const METHODS = new Map([
  ["gin", /^(jsonb|tsvector|.*\[\])$/],
  ["gist", /^tsvector$/],
]);
const OPERATOR_CLASSES: [RegExp, Kind][] = [
  [/_(trgm|pattern)_ops\b/, "text"],
  [/\bjsonb_(path_)?ops\b/, "jsonb"],
];

/** A key, unique constraint or btree index. A key that is an expression has no name. */
interface Keyed {
  name: string;
  origin?: Origin;
  columns: (string | undefined)[];
  isUnique: boolean;
  isPartial: boolean;
}

/** Keys and indexes that PostgreSQL would refuse to make. */
export function checkKeys(report: Report): void {
  const { tables } = report.compiled.schema;
  const byName = new Map(tables.map((table) => [nameKey(table), table]));
  for (const table of tables.filter(({ external }) => !external)) {
    const partitionColumns = [...mentionedColumns(table.partitionBy ?? "")];
    const unordered = table.columns.filter(({ type }) => !report.design.dialect && UNORDERED.test(type));
    for (const { name, origin, columns, isUnique } of partitionColumns.length + unordered.length > 0
      ? keysOf(table)
      : []) {
      const column = unordered.find((other) => columns.includes(other.name));
      const missing = isUnique && partitionColumns.find((other) => !columns.includes(other));
      if (column)
        report.warn(
          placeOf(origin),
          `${name} cannot hold ${column.name}: the type ${column.type} has no order. Change the type, or remove the index.`,
        );
      else if (missing)
        report.warn(
          placeOf(origin),
          `${name} has to include ${missing}, since ${table.name} is partitioned by that. Add the column to it.`,
        );
    }
    for (const index of table.indexes)
      if (!report.design.dialect && (index.method || index.keys.some(hasOptions)))
        checkIndexTypes(report, table, index);
    for (const key of table.constraints) {
      const target = key.kind === "foreignKey" ? byName.get(nameKey(key.target)) : undefined;
      if (key.kind !== "foreignKey" || !target || target.external) continue;
      const isMatch = ({ columns, isUnique, isPartial }: Keyed): boolean =>
        isUnique &&
        !isPartial &&
        columns.length === key.targetColumns.length &&
        key.targetColumns.every((name) => columns.includes(name));
      if (!keysOf(target).some(isMatch))
        report.warn(
          placeOf(key.origin),
          `${key.origin?.label} points at ${key.targetColumns.join(", ")} of ${target.name}, which nothing makes unique. Add a unique index there.`,
        );
    }
  }
}

function hasOptions({ operatorClass, collation }: IndexKey): boolean {
  return Boolean(operatorClass ?? collation);
}

/** What an index asks of its columns' types. */
function checkIndexTypes(report: Report, table: Table, { name, origin, method, keys }: Index): void {
  const isExtended = report.design.definitions.some(({ name }) => name === `btree_${method}`);
  for (const key of keys) {
    const column = "column" in key ? table.columns.find((other) => other.name === key.column) : undefined;
    const kind = column && kindOfType(column.type);
    if (!column || !kind) continue;
    const [, wanted] = OPERATOR_CLASSES.find(([pattern]) => pattern.test(key.operatorClass ?? "")) ?? [];
    const misfit =
      (key.collation && !kind.startsWith("text") && "a collation") ||
      (wanted && wanted !== kind && key.operatorClass) ||
      (!key.operatorClass && !isExtended && METHODS.get(method ?? "")?.test(kind) === false && `the method ${method}`);
    if (misfit)
      report.warn(
        placeOf(origin),
        `${name} cannot hold ${column.name} with ${misfit}, since that is ${shortType(column.type)}. Change the type, or the index.`,
      );
  }
}

function keysOf({ constraints, indexes }: Table): Keyed[] {
  return [
    ...constraints.flatMap((key) =>
      key.kind === "primaryKey" || key.kind === "unique" ? { ...key, isUnique: true, isPartial: false } : [],
    ),
    ...indexes.flatMap(({ name, origin, keys, unique, where, method }) => {
      const columns = keys.map((key) => ("column" in key ? key.column : undefined));
      return method ? [] : { name, origin, columns, isUnique: unique === true, isPartial: where !== undefined };
    }),
  ];
}
