import type { BelongsTo, Polymorphic } from "../../design/association";
import { dialectOf } from "../../design/dialect";
import { type ColumnId, derivedId, type Id } from "../../design/id";
import { storedValueOf } from "../../design/naming";
import { type Dialect, QUOTE, writtenName } from "../../sql/dialect";
import { readSql } from "../../sql/reader";
import { applyEdits, type TextEdit } from "../../sql/text-edits";
import type { Compilation } from "../compile";

/** Where a link keeps what it points at, in a form that is the same for a plain link and both polymorphic storages. */
export interface LinkStorage {
  dialect: Dialect;
  form: "plain" | "pair" | "keys";
  /** The columns that together say which row is meant. With a foreign key for each target, each is a group of its own. */
  groups: { columnIds: ColumnId[]; targetName?: string }[];
  /** The columns as SQL, by their ids. */
  names: Map<ColumnId, string>;
  /** SQL for the row's id, for its type, and under each target's id for the row's id if it is of that target. */
  sql: Map<"the id" | "the type" | Id, string>;
}

/** Nothing for a link to a key of several columns, or one that makes no column yet. */
export function storageOf(compiled: Compilation, holderId: Id, link: BelongsTo | Polymorphic): LinkStorage | undefined {
  const { lineage, columnOf } = compiled;
  const dialect = dialectOf(compiled.schema);
  const names = new Map<ColumnId, string>();
  let isWhole = true;
  const nameOf = (id: ColumnId): string => {
    const column = columnOf(holderId, id);
    isWhole &&= column !== undefined;
    names.set(id, writtenName(dialect, column?.name ?? ""));
    return names.get(id) ?? "";
  };
  const whole = (storage: Omit<LinkStorage, "names" | "dialect">): LinkStorage | undefined =>
    isWhole && storage.groups.length > 0 ? { ...storage, names, dialect } : undefined;
  if (link.kind === "belongsTo") {
    const [id = derivedId(link.id, "key"), second] = link.columnIds ?? [];
    const sql = new Map(["the id", link.targetId].map((key) => [key, nameOf(id)]));
    return second ? undefined : whole({ form: "plain", groups: [{ columnIds: [id] }], sql });
  }
  const targets = link.targetIds.flatMap((id) => {
    const model = lineage.model(id);
    const stored = model && (link.stores === "subclass" ? model : lineage.baseOf(model));
    return model && stored ? { id, name: model.name, value: QUOTE[dialect].text(storedValueOf(stored)) } : [];
  });
  if (link.storage !== "keys") {
    const columnIds = [
      link.pair?.idColumnId ?? derivedId(link.id, "key"),
      link.pair?.typeColumnId ?? derivedId(link.id, "type"),
    ];
    const [id = "", type = ""] = columnIds.map(nameOf);
    const ofTargets = targets.map(
      (target) => [target.id, `CASE WHEN ${type} = ${target.value} THEN ${id} END`] as const,
    );
    return whole({
      form: "pair",
      groups: [{ columnIds }],
      sql: new Map([["the id", id], ["the type", type], ...ofTargets]),
    });
  }
  const keys = targets.map((target) => {
    const columnId = derivedId(link.id, "key", target.id);
    return { ...target, columnId, column: nameOf(columnId) };
  });
  return whole({
    form: "keys",
    groups: keys.map(({ columnId, name }) => ({ columnIds: [columnId], targetName: name })),
    sql: new Map([
      ["the id", `coalesce(${keys.map(({ column }) => column).join(", ")})`],
      ["the type", `CASE ${keys.map(({ column, value }) => `WHEN ${column} IS NOT NULL THEN ${value}`).join(" ")} END`],
      ...keys.map(({ id, column }) => [id, column] as const),
    ]),
  });
}

/**
 * An expression over the new storage with the meaning that it had over the old. What an earlier call wrote is known
 * again by its text, so that a change and its reverse give back the original. A column with no counterpart is left.
 */
export function translateSql(sql: string, from: LinkStorage, to: LinkStorage): string {
  const { dialect } = from;
  const folded = (name: string): string => (dialect === "postgres" ? name : name.toLowerCase());
  const columns = readSql(sql, dialect).columns.filter(({ scope }) => !scope.parent);
  const [oldNames, newNames] = [new Set(from.names.values()), new Set(to.names.values())];
  const edits: TextEdit[] = [];
  for (const [meaning, old] of [...from.sql].sort(([, one], [, other]) => other.length - one.length)) {
    const text = to.sql.get(meaning);
    if (text === undefined || newNames.has(old)) continue;
    const spans = oldNames.has(old)
      ? columns.filter(({ token }) => folded(writtenName(dialect, token.value)) === folded(old))
      : occurrences(sql, old);
    for (const { start, end } of spans)
      if (edits.every((edit) => edit.end <= start || end <= edit.start)) edits.push({ start, end, text });
  }
  return applyEdits(sql, edits);
}

function occurrences(sql: string, part: string): { start: number; end: number }[] {
  const found = [];
  for (let start = sql.indexOf(part); start >= 0; start = sql.indexOf(part, start + part.length))
    found.push({ start, end: start + part.length });
  return found;
}
