import type { Design } from "../../design/design";
import { type ColumnId, derivedId, type Id } from "../../design/id";
import type { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { defaultIndexName, derivedName, storedValueOf } from "../../design/naming";
import type { ModelKey } from "../../design/rule";
import { type Dialect, QUOTE } from "../../sql/dialect";
import type { Column, Origin, StoredValue, Table } from "../schema";

/** A model's table while it is being compiled. */
export interface Draft {
  dialect: Dialect;
  table: Table;
  base: Model;
  /** The models that add to the table: abstract ancestors, the base, then its descendants. */
  members: Model[];
  key: ModelKey;
  /** Siblings that share a column have one `Column` under two ids. */
  columns: Map<ColumnId, Column>;
  typeColumn?: Column;
  /** The subclasses that require a column. Each entry becomes a check. */
  requiredBy: Map<Column, { origin: Origin; models: Model[] }>;
}

export interface Context {
  design: Design;
  lineage: Lineage;
  /** By the id of the base model. */
  drafts: Map<Id, Draft>;
}

export function draftMembersOf(lineage: Lineage, base: Model): Model[] {
  return [...lineage.ancestorsOf(base).reverse(), base, ...lineage.descendantsOf(base)];
}

export function draftOf({ lineage, drafts }: Context, modelId: Id): Draft | undefined {
  const model = lineage.model(modelId);
  const base = model && lineage.baseOf(model);
  return base && drafts.get(base.id);
}

export function memberOrigin(model: Model, member: { id: Id; name?: string }, id: string = member.id): Origin {
  return {
    id,
    label: member.name === undefined ? model.name : `${model.name}.${member.name}`,
    modelId: model.id,
    memberId: member.id,
  };
}

/** Adds a column for one of the draft's members. One that a subclass requires stays nullable, since other rows lack it. */
export function addColumn(
  { lineage }: Context,
  draft: Draft,
  owner: Model,
  column: Column & { origin: Origin },
  required = false,
): Column {
  const isSubclass = lineage.isSubclass(owner);
  const shared = isSubclass ? siblingColumn(lineage, draft, owner, column) : undefined;
  const added = shared ?? column;
  if (required && !isSubclass) added.notNull = true;
  if (!shared) draft.table.columns.push(added);
  draft.columns.set(column.origin.id, added);
  if (required && isSubclass) {
    const earlier = draft.requiredBy.get(added);
    draft.requiredBy.set(added, {
      origin: earlier?.origin ?? column.origin,
      models: [...(earlier?.models ?? []), ...lineage.kindsOf(owner)],
    });
  }
  return added;
}

function siblingColumn(lineage: Lineage, draft: Draft, owner: Model, column: Column): Column | undefined {
  const line = new Set(
    [owner, ...lineage.ancestorsOf(owner), ...lineage.descendantsOf(owner)].map((model) => model.id),
  );
  return draft.table.columns.find(
    (other) =>
      other.name === column.name &&
      other.type === column.type &&
      other.default === column.default &&
      !line.has(other.origin?.modelId ?? owner.id),
  );
}

/** The columns with these ids, or nothing if the list is empty or one is missing. */
export function columnsById(draft: Draft, ids: readonly ColumnId[]): Column[] | undefined {
  const columns = ids.map((id) => draft.columns.get(id)).filter((column) => column !== undefined);
  return ids.length > 0 && columns.length === ids.length ? columns : undefined;
}

export function keyColumnIds({ key, base }: Draft): ColumnId[] {
  return key.kind === "generated" ? [derivedId(base.id, "key")] : key.kind === "columns" ? key.columnIds : [];
}

export function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.name);
}

/** Adds the index that a field or association asks for. Where two ask for the same one, there is one. */
export function addDerivedIndex(table: Table, columns: readonly Column[], origin: Origin, unique = false): void {
  const name = defaultIndexName(table.name, namesOf(columns));
  const earlier = table.indexes.find((index) => index.name === name);
  if (earlier && unique) earlier.unique = true;
  if (!earlier)
    table.indexes.push({
      kind: "index",
      origin,
      name,
      keys: columns.map((column) => ({ column: column.name })),
      ...(unique && { unique: true }),
    });
}

/** A derived name, with a number if the table already has it. */
export function freeName(table: Table, name: string): string {
  const isTaken = (candidate: string): boolean =>
    table.indexes.some((other) => other.name === candidate) ||
    table.constraints.some((other) => other.name === candidate);
  let candidate = name;
  for (let number = 1; isTaken(candidate); number += 1) candidate = derivedName(`${name}${number}`);
  return candidate;
}

export function storedValuesOf(models: readonly Model[]): StoredValue[] {
  return models.map((model) => ({
    origin: { id: derivedId(model.id, "stored"), label: model.name, modelId: model.id },
    value: storedValueOf(model),
  }));
}

/** A condition that holds for a row of any other model than these. For a row with no type it is NULL, which a check lets pass. */
export function isOtherThan(dialect: Dialect, typeColumn: Column, models: readonly Model[]): string {
  const values = [...new Set(models.map(storedValueOf))].sort().map(QUOTE[dialect].text);
  return `${QUOTE[dialect].name(typeColumn.name)} ${values.length === 1 ? `<> ${values[0]}` : `NOT IN (${values.join(", ")})`}`;
}
