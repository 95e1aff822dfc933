import { cutName, shortHash } from "../../../../design/naming";
import type { EnumType, QualifiedName, Schema, Table } from "../../../../schema/schema";
import { findByName, nameKey, qualifiedName } from "../../../../schema/schema";
import type { ObjectRename } from "../../../../sql/mentions";
import type { MemberRename, Renames } from "../../../../upgrade/match/renames";
import { keyOf, objectKey } from "../steps/keys";
/** The name under which something waits for its removal, while another has its name. */
export function asideName(name: string): string {
  const whole = `${name}_modelwright_old`;
  return cutName(whole) === whole ? whole : `${cutName(name, 38)}_${shortHash(name)}_modelwright_old`;
}

const NAMED_LIKE_TABLES = new Set(["view", "materializedView", "sequence", "domain", "type"]);

/** Adds a rename for each thing that goes while its name is wanted for another, so that no name stands for two. */
export function withAsides(live: Schema, renames: Renames, wanted: Schema, removable: ReadonlySet<string>): Renames {
  const definitions = wanted.definitions.filter(({ kind }) => NAMED_LIKE_TABLES.has(kind)).map(qualifiedName);
  const objects = (items: (Table | EnumType)[], own: ObjectRename[], others: QualifiedName[]): ObjectRename[] => {
    const moving = new Set(own.map(({ from }) => nameKey(from)));
    const claimed = new Set([...own.map(({ to }) => to), ...others, ...definitions].map(nameKey));
    return items
      .filter((item) => claimed.has(nameKey(item)) && !moving.has(nameKey(item)) && removable.has(objectKey(item)))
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

/** From each name aside to the name that it stands for. Users know a thing by the latter. */
export class FormerNames {
  private readonly names: [aside: string, former: string][];

  constructor(names: Iterable<[aside: string, former: string]>) {
    // One name aside can hold another.
    this.names = [...names].sort(([one], [other]) => other.length - one.length);
  }

  of(name: string): string {
    return this.names.find(([aside]) => aside === name)?.[1] ?? name;
  }

  /** A message, with each name aside put back. */
  within(text: string): string {
    return this.names.reduce((shown, [aside, former]) => shown.replaceAll(aside, () => former), text);
  }
}
