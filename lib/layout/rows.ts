import type { BelongsTo, Polymorphic } from "../design/association";
import type { Design } from "../design/design";
import { shortType, typeLabel } from "../design/field-type";
import { derivedId } from "../design/id";
import { counted } from "../design/inflection";
import type { Model } from "../design/model";
import type { Compilation } from "../schema/compile";
import { type Column, primaryKeyOf, type Table } from "../schema/schema";
import type { Detail, Row } from "./picture";

/** A model with more rows than this folds to `FOLDED_ROWS`, and to its keys and links. */
const MOST_ROWS = 20;
const FOLDED_ROWS = 12;

/** A table is compiled again whenever anything that its models' rows tell of has changed. */
const knownRows = new WeakMap<Table, Map<Model, Row[]>>();

/** The key, the type column, the fields, the links that hold columns, and the timestamps. */
export function modelRows(design: Design, compiled: Compilation, model: Model): Row[] {
  const table = compiled.tableOf(model.id);
  const known = (table && knownRows.get(table)) ?? new Map<Model, Row[]>();
  const rows = known.get(model) ?? listRows(design, compiled, model);
  if (table) knownRows.set(table, known.set(model, rows));
  return rows;
}

function listRows(design: Design, compiled: Compilation, model: Model): Row[] {
  const { lineage, columnOf, tableOf } = compiled;
  const table = tableOf(model.id);
  const keys = (table && primaryKeyOf(table)?.columns) ?? [];
  const isKey = (id: string): boolean => keys.includes(columnOf(model.id, id)?.name ?? "");
  const derived = (part: "key" | "type" | "created_at" | "updated_at"): Row[] => {
    const id = derivedId(model.id, part);
    const column = columnOf(model.id, id);
    if (!column) return [];
    const detail = part === "type" ? `${lineage.kindsOf(model).length} kinds` : shortType(column.type);
    return [{ ids: [id], label: column.name, detail, kind: part === "key" ? "key" : "field", derived: true }];
  };
  const rows = model.fields.map(
    (field): Row => ({
      ids: [field.id],
      label: field.name,
      detail: typeLabel(field.type, design.enums) + (field.virtual ? " virtual" : field.unique ? " unique" : ""),
      kind: isKey(field.id) ? "key" : "field",
      required: field.required,
    }),
  );
  for (const association of model.associations)
    if (association.kind === "belongsTo" || association.kind === "polymorphic")
      addLinkRow(rows, compiled, model, association);
  const inherited = lineage
    .ancestorsOf(model)
    .reduce((sum, ancestor) => sum + ancestor.fields.length + ancestor.associations.length, 0);
  return [
    ...derived("key"),
    // An imported key is one of the fields, and stays on top.
    ...(derived("key").length > 0 ? [...derived("type"), ...rows] : [...rows, ...derived("type")]),
    ...derived("created_at"),
    ...derived("updated_at"),
    ...(inherited > 0
      ? [{ ids: [], label: `+ ${inherited} inherited`, detail: "", kind: "field", derived: true } satisfies Row]
      : []),
  ];
}

/** A link that adopts a field is shown in that field's row. */
function addLinkRow(rows: Row[], compiled: Compilation, model: Model, link: BelongsTo | Polymorphic): void {
  const adoptedIds =
    link.kind === "belongsTo"
      ? (link.columnIds ?? [])
      : link.pair && link.storage !== "keys"
        ? [link.pair.idColumnId]
        : [];
  const targetIds = link.kind === "belongsTo" ? [link.targetId] : link.targetIds;
  const target =
    targetIds.length === 1
      ? (compiled.lineage.model(targetIds[0])?.name ?? "missing")
      : counted(targetIds.length, "type");
  const adopted = rows.find(({ ids }) => ids[0] === adoptedIds[0]);
  if (adopted) {
    adopted.ids.push(link.id);
    adopted.detail = `→ ${target}`;
    if (adopted.kind === "field") adopted.kind = "link";
    return;
  }
  const detail =
    link.kind === "polymorphic"
      ? link.storage === "keys"
        ? "keys"
        : "id, type"
      : (compiled
          .referencesOf(model.id, link)[0]
          ?.columns.map(({ name }) => name)
          .join(", ") ?? "");
  rows.push({ ids: [link.id], label: `${link.name} → ${target}`, detail, kind: "link", required: link.required });
}

export function tableRows(table: Table): Row[] {
  const keys = primaryKeyOf(table)?.columns ?? [];
  const linked = table.constraints.flatMap((constraint) =>
    constraint.kind === "foreignKey" ? constraint.columns : [],
  );
  return table.columns.map(({ name, type, notNull, origin }) => ({
    ids: [...(origin?.memberId ? [origin.memberId] : []), columnRowId({ name }), ...(origin ? [origin.id] : [])],
    label: name,
    detail: shortType(type),
    kind: keys.includes(name) ? "key" : linked.includes(name) ? "link" : "field",
    required: notNull,
    derived: origin?.memberId === undefined,
    modelId: origin?.modelId,
  }));
}

export function columnRowId({ name }: Pick<Column, "name">): string {
  return `column ${name}`;
}

/** The rows that this much detail leaves, with a wide model's rest folded into one. */
export function shownRows(rows: Row[], detail: Detail, isUnfolded: boolean): Row[] {
  if (detail === "names") return [];
  if (detail === "keys") return rows.filter(({ kind }) => kind !== "field");
  if (rows.length <= MOST_ROWS) return rows;
  if (isUnfolded) return [...rows, { ids: [], label: "Show fewer", detail: "", kind: "unfolded" }];
  const hidden = new Set(rows.slice(FOLDED_ROWS).filter(({ kind }) => kind === "field"));
  if (hidden.size < 2) return rows;
  const ids = [...hidden].flatMap((row) => row.ids);
  return [...rows.filter((row) => !hidden.has(row)), { ids, label: `${hidden.size} more`, detail: "", kind: "folded" }];
}
