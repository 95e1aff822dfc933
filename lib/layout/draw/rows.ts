import type { BelongsTo, Polymorphic } from "../../design/association";
import type { Design } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { shortType, typeLabel } from "../../design/field-type";
import { derivedId } from "../../design/id";
import { counted } from "../../design/inflection";
import type { Model } from "../../design/model";
import type { Compilation } from "../../schema/compile";
import { type Column, primaryKeyOf, type Table } from "../../schema/schema";
import type { Row, RowRule } from "../picture";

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
    const detail = part === "type" ? `${lineage.kindsOf(model).length} kinds` : shortType(column.type, design.dialect);
    const kind = part === "key" ? "key" : "field";
    return [{ ids: [id], label: column.name, detail, kind, derived: true, rule: ruleOn(table, [column]) }];
  };
  const rows = model.fields.map(
    (field): Row => ({
      ids: [field.id],
      label: field.name,
      detail: typeLabel(field.type, design.enums, design.dialect) + (field.virtual ? " virtual" : ""),
      kind: isKey(field.id) ? "key" : "field",
      required: field.required,
      rule: ruleOn(table, [columnOf(model.id, field.id)]),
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
    adopted.target = target;
    if (adopted.kind === "field") adopted.kind = "link";
    return;
  }
  const pair = link.kind === "polymorphic" ? compiled.pairOf(model.id, link) : undefined;
  const columns = pair ? [pair.type, pair.id] : compiled.referencesOf(model.id, link).flatMap((each) => each.columns);
  rows.push({
    ids: [link.id],
    label: `${link.name} → ${target}`,
    detail: link.kind === "belongsTo" ? columns.map(({ name }) => name).join(", ") : pair ? "id, type" : "keys",
    kind: "link",
    target,
    required: link.required,
    rule: ruleOn(compiled.tableOf(model.id), columns),
  });
}

export function tableRows(table: Table, dialect: Dialect | undefined): Row[] {
  const keys = primaryKeyOf(table)?.columns ?? [];
  const linked = table.constraints.flatMap((constraint) =>
    constraint.kind === "foreignKey" ? constraint.columns : [],
  );
  return table.columns.map(({ name, type, notNull, origin }) => ({
    ids: [...(origin?.memberId ? [origin.memberId] : []), columnRowId({ name }), ...(origin ? [origin.id] : [])],
    label: name,
    detail: shortType(type, dialect),
    kind: keys.includes(name) ? "key" : linked.includes(name) ? "link" : "field",
    required: notNull,
    rule: ruleOn(table, [{ name, type }]),
    derived: origin?.memberId === undefined,
    modelId: origin?.modelId,
  }));
}

export function columnRowId({ name }: Pick<Column, "name">): string {
  return `column ${name}`;
}

/** A unique rule marks all its columns, and any other index the one that it starts with. */
function ruleOn(table: Table | undefined, columns: (Column | undefined)[]): RowRule | undefined {
  const names = columns.flatMap((column) => column?.name ?? []);
  const rules = [
    ...(table?.constraints ?? []).flatMap((rule) =>
      rule.kind === "unique" ? { keys: rule.columns, unique: true, where: undefined } : [],
    ),
    ...(table?.indexes ?? []).map(({ keys, unique, where }) => ({
      keys: keys.map((key) => ("column" in key ? key.column : key.expression)),
      unique,
      where,
    })),
  ];
  const found = rules.flatMap(({ keys, unique, where }): RowRule[] => {
    if (!(unique ? keys : keys.slice(0, 1)).some((key) => names.includes(key))) return [];
    const isWhole = where === undefined && keys.every((key) => names.includes(key));
    const title = `${unique ? "Unique" : "Index"} on ${keys.join(", ")}${where === undefined ? "" : ` where ${where}`}`;
    return [{ kind: unique ? (isWhole ? "unique" : "partlyUnique") : "index", title }];
  });
  const kind = (["unique", "partlyUnique", "index"] as const).find((each) => found.some((rule) => rule.kind === each));
  return kind && { kind, title: found.map(({ title }) => title).join("\n") };
}
