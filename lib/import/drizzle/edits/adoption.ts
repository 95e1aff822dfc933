import type { Design } from "../../../design/design";
import { assign, reviseModel } from "../../../design/edit/revise";
import { derivedId } from "../../../design/id";
import type { Model } from "../../../design/model";
import type { Compilation } from "../../../schema/compile";
import type { Column, Table } from "../../../schema/schema";
import { fieldReader } from "../../database/fields";
import { stableId } from "./comparison";

/**
 * Turns a derived column (a key, a type column, a timestamp, that of an association) into a field, which can then be
 * edited. What derived it adopts the field, so the schema stays as it was. Columns that come together go together.
 */
export function adoptColumn(design: Design, { lineage }: Compilation, table: Table, { origin }: Column): Design {
  const owner = design.models.find(({ id }) => id === origin?.modelId);
  if (!owner || !origin || !lineage.baseOf(owner)) return design;
  const timestamps = [derivedId(owner.id, "created_at"), derivedId(owner.id, "updated_at")];
  const isAlong = (other: Column["origin"]): boolean =>
    origin.memberId !== undefined
      ? other?.memberId === origin.memberId
      : timestamps.includes(origin.id)
        ? timestamps.includes(other?.id ?? "")
        : other?.id === origin.id;
  const columns = table.columns.filter((column) => isAlong(column.origin));
  const ids = new Map(columns.map((column) => [column.origin?.id ?? "", stableId(column.origin?.id ?? "")]));
  const link = owner.associations.find(({ id }) => id === origin.memberId);
  const isDone = owner.fields.some(({ id }) => id === ids.get(origin.id));
  if (isDone || (link?.kind === "polymorphic" && link.storage === "keys")) return design;

  const adopted = reviseModel(design, owner.id, (model) => {
    for (const column of columns) {
      const field = { ...fieldReader(design)(table.name, column), id: stableId(column.origin?.id ?? "") };
      model.fields.push(link && "required" in link && link.required ? { ...field, required: true } : field);
    }
    if (timestamps.includes(origin.id)) model.timestamps = false;
    else handOver(model, origin.memberId ?? origin.id, [...ids.values()]);
  });
  const models = JSON.parse(JSON.stringify(adopted.models), (key, held) =>
    /^(include|\w*Ids?)$/.test(key)
      ? Array.isArray(held)
        ? held.map((id) => ids.get(id) ?? id)
        : (ids.get(held) ?? held)
      : held,
  );
  return { ...adopted, models };
}

function handOver(model: Model, makerId: string, ids: string[]): void {
  const [first = "", second = ""] = ids;
  const link = model.associations.find(({ id }) => id === makerId);
  if (link?.kind === "belongsTo") assign(link, { columnIds: ids, column: undefined, required: undefined });
  else if (link?.kind === "polymorphic") assign(link, { pair: { idColumnId: first, typeColumnId: second } });
  else if (makerId === derivedId(model.id, "key")) model.key = { kind: "columns", columnIds: ids };
  else model.typeColumn = { columnId: first, ...(model.typeColumn?.index === false && { index: false }) };
}
