import { cutName, shortHash } from "../../../../design/naming";
import {
  type EnumType,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type Table,
} from "../../../../schema/schema";
import type { MemberRename, ObjectRename, Renames } from "../../../../upgrade/match/renames";
import type { Goal } from "../goal/goal";
import type { Alignment } from "../live/alignment";
import { keyOf } from "../steps/keys";
import { type Rename, type Step, tie } from "../steps/step";
import { addStep, type Findings } from "./comparison";

/** The name under which something waits for its removal, while another has its name. */
export function asideName(name: string): string {
  const whole = `${name}_modelwright_old`;
  return cutName(whole) === whole ? whole : `${cutName(name, 38)}_${shortHash(name)}_modelwright_old`;
}

const NAMED_LIKE_TABLES = new Set(["view", "materializedView", "sequence", "domain", "type", "partition"]);

/** Adds a rename for each thing that goes while its name is wanted for another, so that no name stands for two. */
export function withAsides(live: Schema, goal: Goal, wanted: Schema): Renames {
  const { renames } = goal;
  const definitions = wanted.definitions.filter(({ kind }) => NAMED_LIKE_TABLES.has(kind)).map(qualifiedName);
  const objects = (items: (Table | EnumType)[], own: ObjectRename[], others: QualifiedName[]): ObjectRename[] => {
    const moving = new Set(own.map(({ from }) => nameKey(from)));
    const claimed = new Set([...own.map(({ to }) => to), ...others, ...definitions].map(nameKey));
    return items
      .filter((item) => claimed.has(nameKey(item)) && !moving.has(nameKey(item)) && goal.mayRemove(item))
      .map((item) => {
        // The enum that takes the name may be made anew, and then needs the usual name aside itself.
        const isSucceeded = "labels" in item && own.some(({ to }) => nameKey(to) === nameKey(item));
        const name = asideName(isSucceeded ? asideName(item.name) : item.name);
        return { from: qualifiedName(item), to: { schema: item.schema, name } };
      });
  };
  const members = (
    own: MemberRename[],
    find: (owner: QualifiedName) => { name: string }[] | undefined,
  ): MemberRename[] => {
    const moving = new Set(own.map(({ owner, from }) => keyOf.column(owner, from)));
    return own
      .filter(({ owner, to }) => !moving.has(keyOf.column(owner, to)) && find(owner)?.some(({ name }) => name === to))
      .map(({ owner, to }) => ({ owner, from: to, to: asideName(to) }));
  };
  const asides: Renames = {
    tables: objects(live.tables, renames.tables, wanted.enums),
    enums: objects(live.enums, renames.enums, wanted.tables),
    columns: members(renames.columns, (owner) => findByName(live.tables, owner)?.columns),
    labels: members(renames.labels, (owner) => findByName(live.enums, owner)?.labels),
  };
  if (Object.values(asides).every((list) => list.length === 0)) return renames;
  return {
    tables: [...asides.tables, ...renames.tables],
    enums: [...asides.enums, ...renames.enums],
    columns: [...asides.columns, ...renames.columns],
    labels: [...asides.labels, ...renames.labels],
  };
}

/** Those of the alignment's renames that are not `meant` set something aside. */
export function addRenames(findings: Findings, alignment: Alignment, wanted: Schema, meant: Renames): void {
  const isMeant = new Set<object>(Object.values(meant).flat());
  const add = (rename: object, change: Omit<Rename, "kind">, origin: Step["origin"]): void => {
    addStep(findings, { kind: "rename", ...change, ...(!isMeant.has(rename) && { purpose: "aside" }) }, { origin });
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
export function tieAsides({ steps }: Findings): void {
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
