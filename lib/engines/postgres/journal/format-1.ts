import type { DefinitionName } from "../../../design/definition";
import { rulesOf } from "../../../schema/rule";
import { findByName, nameKey, type QualifiedName, type Schema, type Table } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Renames } from "../../../upgrade/match/renames";
import { Alignment } from "../plan/live/alignment";
import { rulePart } from "../plan/touched/change-parts";
import {
  columnPart,
  definitionPart,
  enumPart,
  memberPart,
  type Part,
  propertiesOf,
  renamedPart,
  tablePart,
} from "../plan/touched/part";
import type { Entry, Kept, Touch, Undo } from "./entry";

export interface UndoOfFormat1 {
  before: Schema;
  /** Definitions are there by their keys. */
  created: { tables: QualifiedName[]; enums: QualifiedName[]; definitions: string[] };
  /** From the new names back to the old. */
  renames: Renames;
  /** `grants` are the statements that give a table its owner and grants again. */
  kept: (Kept & { grants?: string[] })[];
}

const OF_TABLES = ["unlogged", "parameters", "inherits", "rowSecurity", "forceRowSecurity", "comment"];
const OF_COLUMNS = ["type", "collation", "default", "notNull", "generation", "inherited", "comment"];

/**
 * Format 1 recorded whole tables, and not which of their parts had changed. So every part that a table had counts as
 * touched, and what the bindings list beyond those as made. What neither knows has been added by hand.
 */
export function fromFormat1(old: UndoOfFormat1, bindings: Bindings, state: Entry["state"]): Undo {
  const tables = old.before.tables.map(
    (table): Table => ({
      ...table,
      indexes: table.indexes.map((index) => ({ ...index, kind: "index" })),
      restore: old.kept.find((item) => item.kind === "table" && nameKey(item.table) === nameKey(table))?.grants,
    }),
  );
  const before = { ...old.before, tables };
  const forward = new Alignment(before, reversed(old.renames));
  const existing = (was: Part): Touch => ({ part: renamedPart(forward, was), was });
  // An unfinished entry also lists the drops that it never came to.
  const dropped = (was: Part): Touch => ({ ...existing(was), ...(state !== "unfinished" && { isGone: true }) });
  const isKept = (kind: Kept["kind"], table: Table, column?: string): boolean =>
    old.kept.some((item) => item.kind === kind && nameKey(item.table) === nameKey(table) && item.column === column);

  const ofTable = (table: Table): Touch[] => {
    if (isKept("table", table)) return [dropped(tablePart(table))];
    const now = forward.table(table);
    const bound = findByName(bindings.tables, now);
    const names = new Set(
      table.columns.flatMap(({ name }) =>
        isKept("column", table, name) ? [] : (forward.columnRenames(table).get(name) ?? name),
      ),
    );
    const columns = table.columns.flatMap(({ name, generation }): Touch[] => {
      const part = columnPart(table, name);
      if (isKept("column", table, name)) return [dropped(part)];
      return (generation?.kind === "expression" ? [part] : propertiesOf(part, ...OF_COLUMNS)).map(existing);
    });
    const made = [
      ...(bound?.columns ?? []).flatMap(([, name]) => (names.has(name) ? [] : columnPart(now, name))),
      ...(bound?.rules ?? []).flatMap(([, name]) =>
        (["indexes", "constraints"] as const).map((list) => memberPart(tablePart(now), list, name)),
      ),
    ];
    return [
      ...made.map((part) => ({ part })),
      ...columns,
      ...[...propertiesOf(tablePart(table), ...OF_TABLES), ...rulesOf(table).map((rule) => rulePart(table, rule))].map(
        existing,
      ),
    ];
  };
  const ofEnums = before.enums.flatMap((type): Touch[] => {
    const bound = findByName(bindings.enums, forward.enum(type));
    if (!bound) return [existing(enumPart(type))];
    const labels = type.labels.map(({ name }) => forward.labelRenames(type).get(name) ?? name);
    return [
      ...bound.labels.flatMap(([, name]) =>
        labels.includes(name) ? [] : { part: memberPart(enumPart(bound), "labels", name) },
      ),
      ...propertiesOf(enumPart(type), "labels", "comment").map(existing),
    ];
  });
  const created = [
    ...old.created.tables.map(tablePart),
    ...old.created.enums.map(enumPart),
    ...old.created.definitions.map((key) => definitionPart(definitionOf(key))),
  ];
  const touched: Touch[] = [
    ...created.map((part) => ({ part })),
    ...renamed(forward.renames).map(existing),
    ...tables.flatMap(ofTable),
    ...ofEnums,
    ...before.definitions.map(definitionPart).map(existing),
  ];
  // It did not record which new columns it gave values, so any may have got some.
  const filled = touched.flatMap(({ part, was }) =>
    !was && part.member?.list === "columns" ? [{ part: { ...part, property: "values" } }] : [],
  );
  return { before, touched: [...touched, ...filled], kept: old.kept, runs: 1 };
}

function reversed({ tables, enums, columns, labels }: Renames): Renames {
  const members = (list: Renames["columns"], owners: Renames["tables"]): Renames["columns"] =>
    list.map(({ owner, from, to }) => ({
      owner: owners.find((one) => nameKey(one.from) === nameKey(owner))?.to ?? owner,
      from: to,
      to: from,
    }));
  const objects = (list: Renames["tables"]): Renames["tables"] => list.map(({ from, to }) => ({ from: to, to: from }));
  return {
    tables: objects(tables),
    enums: objects(enums),
    columns: members(columns, tables),
    labels: members(labels, enums),
  };
}

function renamed({ tables, enums, columns, labels }: Renames): Part[] {
  return [
    ...tables.map(({ from }) => tablePart(from)),
    ...enums.map(({ from }) => enumPart(from)),
    ...columns.map(({ owner, from }) => columnPart(owner, from)),
    ...labels.map(({ owner, from }) => memberPart(enumPart(owner), "labels", from)),
  ].flatMap((part) => propertiesOf(part, "name"));
}

function definitionOf(key: string): DefinitionName {
  const [kind, schema, name, on, types] = JSON.parse(key) as [DefinitionName["kind"], string, string, string, string];
  return { kind, schema, name, on: on || undefined, arguments: types || undefined };
}
