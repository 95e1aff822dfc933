import type { BelongsTo } from "../../design/association";
import { newId } from "../../design/id";
import { plural, underscore } from "../../design/inflection";
import { defaultObjectName } from "../../design/naming";
import { type ForeignKey, nameKey, primaryKeyOf, type Table } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { type Adopted, idsOf, nameUnless } from "./model";
import { Names } from "./names";

interface Link {
  owner: Adopted;
  target: Adopted;
  key: ForeignKey;
  belongsTo: BelongsTo;
}

/** Gives each foreign key a belongs-to on the columns that are there, and a way to read it from the other side. */
export function addAssociations(all: Map<string, Adopted>): void {
  const names = new Map<Adopted, Names>();
  const namesOf = (adopted: Adopted): Names => {
    const known = names.get(adopted) ?? new Names(adopted.columnIds.keys());
    names.set(adopted, known);
    return known;
  };
  const links = [...all.values()].flatMap((owner) =>
    owner.table.constraints.flatMap((key): Link[] => {
      const target = key.kind === "foreignKey" && all.get(nameKey(key.target));
      if (!target) return [];
      const belongsTo = belongsToOf(owner, target, key, namesOf(owner).take(...ownerNames(key, target)));
      owner.model.associations.push(belongsTo);
      return [{ owner, target, key, belongsTo }];
    }),
  );
  // The belongs-to associations had first pick of the names.
  for (const link of links) {
    const isOne = isUnique(link.owner.table, link.key.columns);
    link.target.model.associations.push({
      kind: isOne ? "hasOne" : "hasMany",
      id: newId(),
      name: namesOf(link.target).take(...inverseNames(link, isOne)),
      targetId: link.owner.model.id,
      inverseId: link.belongsTo.id,
    });
  }
}

function belongsToOf(owner: Adopted, target: Adopted, key: ForeignKey, name: string): BelongsTo {
  const { onUpdate, toKey, matchFull, period, deferrable, notValid, notEnforced, comment } = key;
  const pointsAtKey = primaryKeyOf(target.table)?.columns.join("\0") === key.targetColumns.join("\0");
  const onDeleteColumnIds = idsOf(owner, key.onDeleteColumns);
  return {
    kind: "belongsTo",
    id: newId(),
    name,
    targetId: target.model.id,
    columnIds: idsOf(owner, key.columns),
    index: false,
    ...sparse({
      targetColumnIds: !pointsAtKey && idsOf(target, key.targetColumns),
      onDelete: key.onDelete,
      foreignKey: {
        ...nameUnless(defaultObjectName(owner.table.name, key.columns, "fkey"), key),
        ...sparse({
          onUpdate,
          onDeleteColumnIds,
          toKey,
          matchFull,
          period,
          deferrable,
          notValid,
          notEnforced,
          comment,
        }),
      },
    }),
  };
}

/** `owner_id` gives `owner`; `reports_to`, which a field has, gives `reports_to_employee`. */
function ownerNames({ columns, targetColumns }: ForeignKey, target: Adopted): string[] {
  const targetName = underscore(target.model.name);
  // In a key such as (tenant_id, owner_id), the last column tells the role.
  const column = underscore(columns.at(-1) ?? "");
  const suffix = ["id", "uuid", "fk", underscore(targetColumns.at(-1) ?? "")].find((end) => column.endsWith(`_${end}`));
  if (suffix) {
    const stem = column.slice(0, -suffix.length - 1);
    return [stem, `${stem}_${targetName}`];
  }
  const isRole = columns.length === 1 && ![targetName, underscore(targetColumns[0] ?? "")].includes(column);
  return isRole ? [`${column}_${targetName}`] : [targetName, `${targetName}_record`];
}

/** `pets`; or where one table points at another in several roles, `original_language_films`. */
function inverseNames({ owner, target, belongsTo }: Link, isOne: boolean): string[] {
  const one = underscore(owner.model.name);
  const plain = isOne ? one : plural(one);
  const withRole = `${belongsTo.name}_${plain}`;
  if (owner === target) return belongsTo.name === "parent" ? [isOne ? "child" : "children", withRole] : [withRole];
  const hasOtherRoles = owner.model.associations.some(
    (other) => other !== belongsTo && other.kind === "belongsTo" && other.targetId === target.model.id,
  );
  return hasOtherRoles && belongsTo.name !== underscore(target.model.name) ? [withRole] : [plain, withRole];
}

/** Whether no two rows can have the same values in these columns. */
export function isUnique(table: Table, columns: string[]): boolean {
  const isCovered = (column: string): boolean => columns.includes(column);
  return (
    table.constraints.some(
      (key) => (key.kind === "primaryKey" || key.kind === "unique") && key.columns.every(isCovered),
    ) ||
    table.indexes.some(
      ({ unique, where, keys }) => unique && !where && keys.every((key) => "column" in key && isCovered(key.column)),
    )
  );
}
