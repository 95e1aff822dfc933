import type { BelongsTo } from "../../../design/association";
import { DIALECTS } from "../../../design/dialect";
import type { Field } from "../../../design/field";
import { parseType } from "../../../design/field-type";
import type { ColumnId } from "../../../design/id";
import { sparse } from "../../../schema/sparse";
import type { ModelClass } from "../models/classes";
import type { Declaration } from "../models/declarations";
import { textsOf } from "../ruby/value";
import type { Context } from "./table";

/** The one column that an association points at. */
interface Target {
  pointer: Pick<BelongsTo, "targetId" | "targetColumnIds">;
  columnId: ColumnId;
  type: Field["type"];
}

/** `chosen` is the column to point at, where that is not the key. Nothing unless it is one column that exists. */
export function targetOf(
  { models, tables, app: { dialect } }: Context,
  target: ModelClass | undefined,
  chosen?: string[],
): Target | undefined {
  const [model, table] = [target && models.get(target), tables.get(target?.table ?? "")];
  const [name = "", ...more] = chosen ?? table?.key ?? [];
  const [columnId] = table?.columnIds.get(name) ?? [];
  if (!model || !table || !columnId || more.length > 0) return undefined;
  const generated = table.base.key?.kind === "generated" ? table.base.key.type : "bigint";
  return {
    pointer: { targetId: model.id, ...sparse({ targetColumnIds: name !== table.key.join() && [columnId] }) },
    columnId,
    type: table.fields.get(name)?.[0]?.type ?? parseType(DIALECTS[dialect].derived.key[generated], dialect),
  };
}

/** Whether all classes that a polymorphic association can point at have a key that its column can hold. */
export function havePlainKeys(context: Context, { name, options, declarer }: Declaration): boolean {
  const delegated = (textsOf(options.get("types")) ?? []).flatMap(
    (type) => context.classes.find([type], declarer) ?? [],
  );
  return [...(context.readers.get(name) ?? []), ...delegated].every(
    (target) => targetOf(context, target)?.type.kind === "sql",
  );
}
