import type { ManyToMany } from "../../design/association";
import { derivedId } from "../../design/id";
import { singular, underscore } from "../../design/inflection";
import type { Model } from "../../design/model";
import { defaultJoinTableName, defaultObjectName, derivedName, statedName } from "../../design/naming";
import type { Column, Table } from "../schema";
import { matchCollation } from "./dialects";
import {
  addDerivedIndex,
  type Context,
  columnsById,
  type Draft,
  draftOf,
  keyColumnIds,
  memberOrigin,
  namesOf,
} from "./draft";

export interface JoinTable {
  table: Table;
  owner: JoinSide;
  target: JoinSide;
}

export interface JoinSide {
  /** In the join table. */
  columns: Column[];
  /** What they point at. */
  table: Table;
  keyColumns: Column[];
}

/** Nothing while either side is missing or has no key. */
export function compileJoinTable(
  context: Context,
  draft: Draft,
  declarer: Model,
  association: ManyToMany,
): JoinTable | undefined {
  const targetModel = context.lineage.model(association.targetId);
  const targetDraft = draftOf(context, association.targetId);
  if (!targetModel || !targetDraft) return undefined;
  // An abstract model lends the association, so each of its tables gets a join table.
  const isLent = context.lineage.baseOf(declarer) === undefined;
  const ownerModel = isLent ? draft.base : declarer;
  const ownerStem = underscore(ownerModel.name);
  const targetStem = targetModel === ownerModel ? selfTargetStem(association, ownerStem) : underscore(targetModel.name);

  const side = (
    part: "owner" | "target",
    { table }: Draft,
    keyColumns: Column[],
    stem: string,
    given: string | undefined,
  ): JoinSide => ({
    table,
    keyColumns,
    columns: keyColumns.map((key, place) => ({
      origin: memberOrigin(
        declarer,
        association,
        derivedId(association.id, part, keyColumns.length > 1 ? String(place + 1) : undefined),
      ),
      name:
        keyColumns.length > 1
          ? derivedName(`${stem}_${key.name}`)
          : given === undefined
            ? derivedName(`${stem}_id`)
            : statedName(given, draft.dialect),
      type: key.type,
      notNull: true,
    })),
  });
  const [ownerKey, targetKey] = [
    columnsById(draft, keyColumnIds(draft)),
    columnsById(targetDraft, keyColumnIds(targetDraft)),
  ];
  if (!ownerKey || !targetKey) return undefined;
  const owner = side("owner", draft, ownerKey, ownerStem, association.ownerColumn);
  const target = side("target", targetDraft, targetKey, targetStem, association.targetColumn);
  const [first, second] =
    namesOf(owner.columns).join() <= namesOf(target.columns).join() ? [owner, target] : [target, owner];

  const table: Table = {
    origin: memberOrigin(
      declarer,
      association,
      isLent ? derivedId(association.id, "owner", draft.base.id) : association.id,
    ),
    schema: draft.table.schema,
    name:
      association.joinTable === undefined
        ? defaultJoinTableName(draft.table.name, targetDraft.table.name)
        : statedName(association.joinTable, draft.dialect),
    columns: [...first.columns, ...second.columns],
    indexes: [],
    constraints: [],
  };
  addDerivedIndex(
    table,
    table.columns,
    memberOrigin(declarer, association, derivedId(association.id, "primary")),
    true,
  );
  addDerivedIndex(table, second.columns, memberOrigin(declarer, association, derivedId(association.id, "index")));
  for (const joined of draft.dialect === "mysql" ? [first, second] : [])
    for (const [place, column] of joined.columns.entries())
      matchCollation(column, table, joined.keyColumns[place], joined.table);
  for (const joined of association.foreignKeys === false ? [] : [first, second]) {
    table.constraints.push({
      kind: "foreignKey",
      origin: memberOrigin(
        declarer,
        association,
        derivedId(association.id, "foreign", joined === owner ? "owner" : "target"),
      ),
      name: defaultObjectName(table.name, namesOf(joined.columns), "fkey"),
      columns: namesOf(joined.columns),
      target: { schema: joined.table.schema, name: joined.table.name },
      targetColumns: namesOf(joined.keyColumns),
      // A join row means nothing without both ends.
      onDelete: "cascade",
    });
  }
  return { table, owner, target };
}

/** `Person.friends` gives `friend_id` beside `person_id`. */
function selfTargetStem(association: ManyToMany, ownerStem: string): string {
  const stem = singular(association.name);
  return stem === ownerStem ? `other_${stem}` : stem;
}
