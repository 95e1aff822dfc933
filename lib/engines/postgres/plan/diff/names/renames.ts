import { findByName, nameKey, type QualifiedName, qualifiedName, type Schema } from "../../../../../schema/schema";
import type { MemberRename, Renames } from "../../../../../upgrade/match/renames";
import type { Alignment } from "../../live/alignment";
import type { Rename } from "../../steps/change";
import type { Draft, Drafts } from "../draft";
import { addStep, tie } from "../draft";

/** Those of the alignment's renames that are not `meant` set something aside. */
export function addRenames(drafts: Drafts, alignment: Alignment, wanted: Schema, meant: Renames): void {
  const isMeant = new Set<object>(Object.values(meant).flat());
  const add = (rename: object, change: Omit<Rename, "kind">, origin: Draft["origin"]): void => {
    addStep(drafts, { kind: "rename", ...change, ...(!isMeant.has(rename) && { purpose: "aside" }) }, { origin });
  };
  const { tables, enums, columns, labels } = alignment.renames;
  for (const rename of tables)
    add(rename, { object: "table", ...rename }, findByName(wanted.tables, rename.to)?.origin);
  for (const rename of enums) add(rename, { object: "enum", ...rename }, findByName(wanted.enums, rename.to)?.origin);
  const within = (owner: QualifiedName, { from, to }: MemberRename): Pick<Rename, "owner" | "from" | "to"> => ({
    owner: qualifiedName(owner),
    from: { schema: owner.schema, name: from },
    to: { schema: owner.schema, name: to },
  });
  for (const rename of columns) {
    const owner = alignment.table(rename.owner);
    const named = ({ name }: { name: string }): boolean => name === rename.to;
    // The parent's rename reaches its children.
    if (findByName(alignment.schema.tables, owner)?.columns.find(named)?.inherited) continue;
    const { origin } = findByName(wanted.tables, owner)?.columns.find(named) ?? {};
    add(rename, { object: "column", ...within(owner, rename) }, origin);
  }
  for (const rename of labels) {
    const owner = alignment.enum(rename.owner);
    add(rename, { object: "label", ...within(owner, rename) }, findByName(wanted.enums, owner)?.origin);
  }
}

/** Nothing is set aside unless it also goes. */
export function tieAsides({ steps }: Drafts): void {
  for (const aside of steps) {
    const rename = aside.change;
    if (rename.kind !== "rename" || rename.purpose !== "aside") continue;
    const isNamed = (item: QualifiedName, name = rename.to): boolean => nameKey(item) === nameKey(name);
    const removal = steps.find(({ change }) => {
      if (rename.object === "table") return change.kind === "dropTable" && isNamed(change.table);
      if (rename.object === "enum") return change.kind === "dropEnum" && isNamed(change.enum);
      if (rename.object === "label") return change.kind === "createEnum" && isNamed(change.enum, rename.owner);
      return (
        change.kind === "dropColumn" && isNamed(change.table, rename.owner) && change.column.name === rename.to.name
      );
    });
    if (removal) tie(aside, removal);
  }
}
