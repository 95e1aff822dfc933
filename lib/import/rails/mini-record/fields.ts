import type { Field, FieldType } from "../../../design/field";
import { parseType } from "../../../design/field-type";
import { derivedId, newId } from "../../../design/id";
import type { Model } from "../../../design/model";
import { derivedName } from "../../../design/naming";
import { sparse } from "../../../schema/sparse";
import { quoteName } from "../../../sql/quote";
import { typeFault } from "../../../sql/shapes";
import { exactType } from "../../database/dialect-fields";
import { lineOf, type ModelClass } from "../models/classes";
import { attempt, Unreadable } from "../report";
import type { ColumnSpec } from "../tables/table-definition";
import { takeClauses } from "./clauses";
import { addColumnId, adopt, type Context, type Table } from "./table";

/** The gem leaves the size of such a column alone, unless the field gives one. */
const UNSIZED = new Set(["string", "integer", "float", "decimal", "datetime", "timestamp", "time"]);
const EXTENSION_TYPES = new Set(["citext", "cube", "hstore", "ltree", "vector"]);
const MYSQL_TYPE = /^((tiny|medium|long)(int|text|blob)|varbinary|year|set)\b|\bunsigned\b/i;

export function addFields(context: Context, table: Table): void {
  for (const column of table.draft.definition.columns.values()) {
    takeClauses(column);
    attempt(context.app.report, column.site, () => addField(context, table, column));
  }
}

export function addTypeColumn(context: Context, table: Table): void {
  const { base, subclasses } = table.draft.family;
  if (subclasses.length === 0 || base.typeColumn === undefined) return;
  const [columnId] = table.columnIds.get(base.typeColumn) ?? [];
  const typeColumn = columnId ? { columnId } : sparse({ column: base.typeColumn !== "type" && base.typeColumn });
  table.base.typeColumn = typeColumn;
  table.implied.push({ columns: [base.typeColumn], maker: table.base.typeColumn });
  if (columnId) return;
  addColumnId(table, base.typeColumn, derivedId(table.base.id, "type"));
  adopt(context, derivedId(table.base.id, "type"), { column: true });
}

export function addField(context: Context, table: Table, column: ColumnSpec): void {
  const { name, required, generation, collation, charset, onUpdate, comment, options } = column;
  const { dialect } = context.design;
  const lender = lenderOf(context, table, column);
  const lent = lender?.fields.find((field) => field.name === name);
  if (lent) {
    addColumnId(table, name, lent.id);
    return;
  }
  const type = fieldType(context, table, column);
  const traits = sparse({
    required,
    default: column.default,
    generation: dialect && generation?.kind === "serial" ? { kind: "identity" as const } : generation,
    collation: dialect ? collation : collation && quoteName(collation),
    charset,
    onUpdate,
    comment,
  });
  for (const owner of lender ? [lender] : ownersOf(context, table, column)) {
    const field: Field = { id: newId(), name, type, ...traits };
    owner.fields.push(field);
    addColumnId(table, name, field.id);
    if (!lender) table.fields.set(name, [...(table.fields.get(name) ?? []), field]);
    if (UNSIZED.has(column.railsType) && !options.has("limit") && !options.has("precision"))
      adopt(context, field.id, { size: true });
    if (name.endsWith("_id")) adopt(context, field.id, { foreignKeys: true });
  }
}

/** The topmost models that declare the column. */
function ownersOf({ models }: Context, { draft, base }: Table, column: ColumnSpec): Model[] {
  // With a default, NOT NULL does the other subclasses no harm, so the column can be just what the gem makes.
  if ((column.required && column.default) || column.name === draft.family.base.typeColumn) return [base];
  const members = [...(draft.owners.get(column.name) ?? [])];
  const tops = members.filter(
    (member) =>
      !lineOf(member)
        .slice(1)
        .some((ancestor) => members.includes(ancestor)),
  );
  const owners = new Set(tops.map((member) => models.get(member) ?? base));
  return owners.has(base) ? [base] : [...owners];
}

/** The abstract model that declares the column, if no table below it declares the column otherwise. */
function lenderOf({ models, tables }: Context, table: Table, column: ColumnSpec): Model | undefined {
  const authorIn = ({ draft }: Table): ModelClass | undefined =>
    draft.authors.get(draft.definition.columns.get(column.name) ?? column);
  const author = authorIn(table);
  const lender = author?.isAbstract && author.table === undefined ? models.get(author) : undefined;
  if (!author || !lender || lender.fields.some(({ name }) => name === column.name)) return lender;
  for (const other of tables.values()) {
    const ancestors = lineOf(other.draft.family.base).slice(1);
    const borrows = ancestors.every(({ isAbstract }) => isAbstract) && authorIn(other) === author;
    if (ancestors.includes(author) && !borrows) return undefined;
  }
  return lender;
}

function fieldType({ design, app }: Context, table: Table, { name, type: sql, site }: ColumnSpec): FieldType {
  const labels = /^enum\s*\((.*)\)$/is.exec(sql)?.[1]?.match(/'(?:[^']|'')*'/g);
  if (labels) {
    const made = {
      id: newId(),
      name: derivedName(`${table.draft.family.table.replace(/.*\./, "")}_${name}`),
      labels: labels.map((label) => ({ id: newId(), name: label.slice(1, -1).replaceAll("''", "'") })),
    };
    design.enums.push(made);
    if (design.dialect !== "mysql")
      app.report.skip(site, `ENUM(…) is MySQL's. The column gets the enum type ${made.name}, with the same labels.`);
    return { kind: "enum", enumId: made.id };
  }
  if (design.dialect && !typeFault(sql, design.dialect)) return exactType(sql, design.dialect);
  if (!design.dialect && MYSQL_TYPE.test(sql))
    throw new Unreadable(`The type ${sql} is MySQL's. Give ${name} one of Rails' or PostgreSQL's.`);
  const fault = typeFault(sql, design.dialect);
  if (fault) throw new Unreadable(`"${sql}" cannot be the type of ${name}: ${fault}.`);
  const type = parseType(sql);
  const extension = type.name.replace(/\(.*/, "");
  if (EXTENSION_TYPES.has(extension) && !design.definitions.some((definition) => definition.name === extension))
    design.definitions.push({ id: newId(), kind: "extension", name: extension, sql: `CREATE EXTENSION ${extension}` });
  return type;
}

/** Gives each column the names that its chain of `rename_field` leads back to. */
export function addFormerNames({ design, app }: Context, { draft, columnIds, base }: Table): void {
  const used = new Set<unknown>();
  for (const [column, ids] of columnIds) {
    const chain = [column];
    for (const name of chain) {
      for (const rename of draft.renames.toReversed().filter(({ to, from }) => to === name && !columnIds.has(from))) {
        used.add(rename);
        if (!chain.includes(rename.from)) chain.push(rename.from);
      }
    }
    if (chain.length > 1) for (const id of ids) design.formerNames[id] = chain.slice(1).toReversed();
  }
  for (const { from, to, site } of draft.renames.filter((rename) => !used.has(rename))) {
    const cause = columnIds.has(from) ? `still declares ${from}` : `declares no field ${to}`;
    app.report.skip(site, `The rename of ${from} is left out, since ${base.name} ${cause}.`);
  }
}
