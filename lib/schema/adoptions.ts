import type { Adoption } from "../design/adoption";
import type { Design } from "../design/design";
import { revise } from "../design/edit/revise";
import { isSame } from "../design/same";
import { cachedCompilation } from "./compile/cache";
import { type Rule, rulesOf } from "./rule";
import { type Column, displayName, type EnumType, type Schema, type Table } from "./schema";

/** What a schema has under one id. Of an abstract model's field, which is in several tables, it is the first. */
interface Made {
  table?: Table;
  column?: Column;
  rule?: Rule;
  type?: EnumType;
}

/** The part of the design's schema for which each adoption takes the database's word. */
const OVERRIDDEN: Record<keyof Adoption, (made: Made, other: Made) => unknown> = {
  column: ({ column }) => column,
  size: ({ column }) => column?.type,
  typeFrom: ({ column }) => column?.type,
  nulls: ({ column }) => column?.notNull,
  spelling: ({ column }) => column?.default,
  counter: ({ column }) => column?.generation ?? column?.autoIncrement,
  foreignKeys: ({ table, column }) =>
    table?.constraints.filter((rule) => rule.kind === "foreignKey" && isSame(rule.columns, [column?.name])),
  table: ({ table }) => table,
  keyName: ({ rule }) => rule?.name,
  ruleName: ({ rule }) => rule?.name,
  deferral: ({ rule }) => rule && "deferrable" in rule && rule.deferrable,
  padding: ({ column }) => column?.type,
  uniqueForm: ({ rule }) => rule,
  charset: ({ table }) => [table?.charset, table?.collation],
  labelOrder: (made, other) => labelIdsOf(made).filter((id) => labelIdsOf(other).includes(id)),
};
/** These are full of other things' names, so a rename, which every adoption lets through, would look like a change. */
const MADE_OF_NAMES = new Set<keyof Adoption>(["foreignKeys", "table", "keyName", "ruleName", "uniqueForm"]);

/** Completes an edit: withdraws each adoption that would keep it from reaching a database, and leaves the others. */
export function releaseAdoptions(before: Design, after: Design): Design {
  const { adopt } = after;
  if (!before.adopt || !adopt || (before.models === after.models && before.enums === after.enums)) return after;
  const [old, next] = [cachedCompilation(before).schema, cachedCompilation(after).schema];
  const [was, is, hasRenames] = [madeIn(old, before.adopt), madeIn(next, adopt), isRenaming(old, next)];
  const ignored = ["origin", "storedValues", ...(hasRenames ? ["name"] : [])];
  const textOf = (part: unknown): string =>
    JSON.stringify(part, (key, held) => (ignored.includes(key) ? undefined : held));
  const isEdited = (kind: keyof Adoption, from: Made, to: Made): boolean => {
    if (hasRenames && MADE_OF_NAMES.has(kind)) return false;
    const [earlier, later] = [OVERRIDDEN[kind](from, to), OVERRIDDEN[kind](to, from)];
    return earlier !== later && textOf(earlier) !== textOf(later);
  };

  return revise(after, (draft) => {
    for (const [id, from] of was) {
      const kinds = Object.keys(adopt[id] ?? {}) as (keyof Adoption)[];
      const released = kinds.filter((kind) => isEdited(kind, from, is.get(id) ?? {}));
      if (released.length > 0 && released.length === kinds.length) delete draft.adopt?.[id];
      else for (const kind of released) delete draft.adopt?.[id]?.[kind];
    }
  });
}

function madeIn({ tables, enums }: Schema, adopt: Record<string, Adoption>): Map<string, Made> {
  const made = new Map<string, Made>();
  const note = ({ origin }: Table | Column | Rule | EnumType, parts: Made): void => {
    if (origin && Object.hasOwn(adopt, origin.id) && !made.has(origin.id)) made.set(origin.id, parts);
  };
  for (const table of tables) {
    note(table, { table });
    for (const column of table.columns) note(column, { table, column });
    for (const rule of rulesOf(table)) note(rule, { rule });
  }
  for (const type of enums) note(type, { type });
  return made;
}

/** Whether a table, column, enum or label has another name. */
function isRenaming(old: Schema, next: Schema): boolean {
  const wholesOf = ({ tables, enums }: Schema): (Table | EnumType)[] => [...tables, ...enums];
  const partsOf = (whole: Table | EnumType): EnumType["labels"] => ("columns" in whole ? whole.columns : whole.labels);
  const earlier = new Map(wholesOf(old).map((whole) => [whole.origin?.id, whole]));
  return wholesOf(next).some((whole) => {
    const was = earlier.get(whole.origin?.id);
    if (!was || was === whole) return false;
    const names = new Map(partsOf(was).map(({ origin, name }) => [origin?.id, name]));
    const hasRenamedPart = partsOf(whole).some(({ origin, name }) => (names.get(origin?.id) ?? name) !== name);
    return hasRenamedPart || displayName(was) !== displayName(whole);
  });
}

function labelIdsOf({ type }: Made): (string | undefined)[] {
  return type?.labels.map(({ origin }) => origin?.id) ?? [];
}
