import { DIALECTS, dialectOf } from "../../design/dialect";
import { type Lack, lacksOf } from "../../design/dialect-lacks";
import { updateField } from "../../design/edit/fields";
import { updateModel } from "../../design/edit/models";
import { revise } from "../../design/edit/revise";
import { isSame } from "../../design/same";
import { type Column, primaryKeyOf, type Table } from "../schema";
import { type Fix, placeOf, type Report } from "./report";

/** What the design's database lacks, and the rules that only SQLite or MySQL has. */
export function checkDialect(report: Report): void {
  const { design, compiled } = report;
  const dialect = dialectOf(design);
  for (const lack of lacksOf(design, dialect)) {
    const isThis = (other: Lack): boolean => other.lacking === lack.lacking && isSame(other.place, lack.place);
    report.error(lack.place, `${lack.subject}: ${DIALECTS[dialect].label} has no ${lack.lacking}.`, {
      label: lack.outcome?.replace("is deleted", "Delete it").replace("becomes", "Make it") ?? "Do without",
      edit: (current) =>
        revise(current, (draft) => {
          for (const other of lacksOf(draft, dialect).filter(isThis)) other.remove();
        }),
    });
  }
  if (dialect === "postgres") return;
  for (const table of compiled.schema.tables.filter(({ external }) => !external))
    (dialect === "sqlite" ? checkSqliteTable : checkMysqlTable)(report, table);
}

const STRICT_TYPES: [RegExp, string][] = [
  [/int|bool/, "integer"],
  [/real|floa|doub|numeric|decimal/, "real"],
  [/^$/, "any"],
];

function checkSqliteTable(report: Report, table: Table): void {
  const { origin, name } = table;
  const options = report.compiled.lineage.model(origin?.id)?.options;
  const key = primaryKeyOf(table)?.columns;
  const makeRowid: Fix = {
    label: "Give it a rowid",
    edit: (design) => updateModel(design, origin?.id ?? "", { options: { ...options, withoutRowid: undefined } }),
  };
  if (/^sqlite_/i.test(name))
    report.error(placeOf(origin), `SQLite keeps names that start with sqlite_ for itself. Rename the table ${name}.`);
  if (table.withoutRowid && !key)
    report.error(placeOf(origin), `${origin?.label} is WITHOUT ROWID, so it needs a primary key.`, makeRowid);
  for (const column of table.columns) {
    const [place, label] = [placeOf(column.origin), column.origin?.label];
    if (column.autoIncrement && table.withoutRowid)
      report.error(
        place,
        `${label} counts up by the rowid, which a WITHOUT ROWID table lacks. Choose another key.`,
        makeRowid,
      );
    else if (column.autoIncrement && (column.type !== "integer" || !isSame(key, [column.name])))
      report.error(
        place,
        `${label} is AUTOINCREMENT, which SQLite allows only for a primary key of one column of the type integer.`,
        fieldFix(column, "Stop generating it", { generation: undefined }),
      );
    if (table.strict && !/^(int|integer|real|text|blob|any)$/i.test(column.type)) {
      const type = STRICT_TYPES.find(([pattern]) => pattern.test(column.type))?.[1] ?? "text";
      report.error(
        place,
        `${label} is ${column.type || "of no type"}, and a STRICT table has only integer, real, text, blob and any.`,
        fieldFix(column, `Use ${type}`, { type: { kind: "sql", name: type } }),
      );
    }
  }
}

function checkMysqlTable(report: Report, table: Table): void {
  const key = primaryKeyOf(table);
  const parts = [
    ...(key?.columns.map((column, place) => ({ column, length: key.columnOptions?.[place]?.length })) ?? []),
    ...table.indexes.flatMap(({ keys, method }) => (method ? [] : keys.filter((part) => "column" in part))),
  ];
  const counters = table.columns.filter(({ autoIncrement }) => autoIncrement);
  for (const column of counters) {
    const fault =
      column !== counters[0]
        ? `so is ${counters[0]?.name}, and a table can have only one`
        : !/int|float|double/.test(column.type)
          ? "it is no number"
          : !parts.some((part) => part.column === column.name) && "no key or index has it";
    const fix = fieldFix(column, "Stop generating it", { generation: undefined });
    if (fault) report.error(placeOf(column.origin), `${column.origin?.label} is AUTO_INCREMENT, but ${fault}.`, fix);
  }
  for (const column of table.columns) {
    const [place, label] = [placeOf(column.origin), column.origin?.label];
    if (column.type === "enum()") report.error(place, `The enum of ${label} has no label, and MySQL needs one.`);
    // MariaDB takes such an index, and chooses a length or a hash for it.
    const isTooLong = /^(\w*(text|blob)|json)$/.test(column.type);
    if (isTooLong && parts.some((part) => part.column === column.name && !part.length))
      report.warn(
        place,
        `${label} is ${column.type}, which MySQL cannot index whole. Make it a varchar, or give the index a prefix length.`,
        fieldFix(column, "Use varchar(255)", { type: { kind: "sql", name: "varchar", limit: 255 } }),
      );
  }
  for (const rule of table.constraints) {
    const isChecked = table.constraints.some(({ origin }) => origin?.id === `${rule.origin?.memberId}.check`);
    if (rule.kind === "foreignKey" && rule.onDelete === "setNull" && isChecked)
      report.warn(
        placeOf(rule.origin),
        `${rule.origin?.label} has a check on its columns, so MySQL refuses to empty them on a deletion. Choose another action.`,
      );
  }
}

/** Only a column that a field makes can be mended in place. */
function fieldFix({ origin }: Column, label: string, changes: Parameters<typeof updateField>[3]): Fix | undefined {
  const { id, modelId, memberId } = origin ?? {};
  if (!modelId || !memberId || id !== memberId) return undefined;
  return { label, edit: (design) => updateField(design, modelId, memberId, changes) };
}
