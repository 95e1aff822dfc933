import { ModelwrightError } from "../../design/error";
import { placeName } from "../../schema/place-name";
import { displayName, nameKey, type Origin, type QualifiedName, qualifiedName, type Schema } from "../../schema/schema";
import { type Assignment, isNamed, spells } from "../choices";
import type { LikelyRename } from "../plan";
import type { Binding, Bindings } from "./bindings";
import { type MemberRename, noRenames, type ObjectRename, type Renames } from "./renames";

/** All that can tell that two names are one thing. */
export interface Evidence {
  chosen: Assignment[];
  bindings: Bindings;
  formerNames(id: string): string[];
}

export interface Matching {
  renames: Renames;
  /** Swaps and reused names that the design's former names suggest, and that no journal settles. */
  doubts: LikelyRename[];
}

interface Named {
  name: string;
  origin?: Origin;
}

/** Each way of matching gives the live counterparts of a wanted thing, the likeliest first. */
interface Ways<Item> {
  chosen(wanted: Item): Item[];
  bound(wanted: Item): Item | undefined;
  current(wanted: Item): Item | undefined;
  former(wanted: Item): Item[];
  doubt(wanted: Item, former: Item, isOpen: boolean): void;
}

/** By the user's word, then the journal's ids, then the current name, then former names. */
export function match(live: Schema, wanted: Schema, evidence: Evidence): Matching {
  const matcher = new Matcher(evidence);
  const renames = noRenames();
  const tableBindings = new Map(evidence.bindings.tables.map((bound) => [bound.id, bound]));
  const enumBindings = new Map(evidence.bindings.enums.map((bound) => [bound.id, bound]));

  for (const [to, from] of matcher.objects(live.tables, wanted.tables, tableBindings, renames.tables)) {
    const bound = tableBindings.get(to.origin?.id ?? "")?.columns;
    renames.columns.push(...matcher.members({ owner: from, all: from.columns }, { owner: to, all: to.columns }, bound));
  }
  for (const [to, from] of matcher.objects(live.enums, wanted.enums, enumBindings, renames.enums)) {
    const bound = enumBindings.get(to.origin?.id ?? "")?.labels;
    renames.labels.push(...matcher.members({ owner: from, all: from.labels }, { owner: to, all: to.labels }, bound));
  }
  matcher.requireAllChoicesUsed();
  return { renames, doubts: matcher.doubts };
}

class Matcher {
  readonly doubts: LikelyRename[] = [];
  private readonly used = new Set<Assignment>();

  constructor(private readonly evidence: Evidence) {}

  objects<Item extends Named & QualifiedName>(
    live: Item[],
    wanted: Item[],
    bindings: Map<string, QualifiedName>,
    renames: ObjectRename[],
  ): Map<Item, Item> {
    const byKey = new Map(live.map((item) => [nameKey(item), item]));
    let byDisplayName: Map<string, Item> | undefined;
    const displayed = (name: string): Item | undefined => {
      byDisplayName ??= new Map(live.map((item) => [displayName(item), item]));
      return byDisplayName.get(name);
    };
    const pairs = pair(wanted, {
      chosen: (to) =>
        this.evidence.chosen.flatMap((choice) => {
          const isInSameSchema = spells(choice.right, [to.name]);
          if (!isInSameSchema && !isNamed(choice.right, to)) return [];
          const found = live.filter((from) => isNamed(choice.left, from));
          const sources = found.filter((from) => isNamed(choice.right, to) || from.schema === to.schema);
          if (sources.length > 0 || byKey.has(nameKey(to))) this.used.add(choice);
          return sources;
        }),
      bound(to) {
        const bound = bindings.get(to.origin?.id ?? "");
        return bound && byKey.get(nameKey(bound));
      },
      current: (to) => byKey.get(nameKey(to)),
      former: (to) => this.formerNames(to).flatMap((name) => displayed(name) ?? []),
      doubt: (to, from, isOpen) =>
        this.doubt(to, [displayName(from), displayName(to)], `${placeName(from)}=${placeName(to)}`, isOpen),
    });
    for (const [to, from] of pairs) {
      if (nameKey(to) !== nameKey(from)) renames.push({ from: qualifiedName(from), to: qualifiedName(to) });
    }
    return pairs;
  }

  members(live: Members, wanted: Members, bindings: Binding[] = []): MemberRename[] {
    const isUnchanged = ({ name, origin }: Named, place: number): boolean =>
      live.all[place]?.name === name &&
      this.evidence.formerNames(origin?.id ?? "").length === 0 &&
      (bindings.length === 0 || (bindings[place]?.[0] === origin?.id && bindings[place]?.[1] === name));
    // Nearly every table of a large schema is as it was.
    if (this.evidence.chosen.length === 0 && wanted.all.every(isUnchanged)) return [];
    const byName = new Map(live.all.map((item) => [item.name, item]));
    const bound = new Map(bindings);
    const isMember = (text: string, name: string): boolean =>
      isNamed(text, live.owner, name) || isNamed(text, wanted.owner, name);
    const ownerNames = [
      ...[live, wanted].map(({ owner }) => placeName(owner)),
      ...this.evidence.chosen.flatMap(({ left, right }) => (isNamed(right, wanted.owner) ? left : [])),
    ];
    const pairs = pair(wanted.all, {
      chosen: (to) =>
        this.evidence.chosen.flatMap((choice) => {
          if (!spells(choice.right, [to.name]) && !isMember(choice.right, to.name)) return [];
          const sources = live.all.filter((from) => isMember(choice.left, from.name));
          const isOfOwner = ownerNames.some((name) => choice.left.startsWith(`${name}.`));
          if (sources.length > 0 || (isOfOwner && byName.has(to.name))) this.used.add(choice);
          return sources;
        }),
      bound(to) {
        const name = bound.get(to.origin?.id ?? "");
        return name === undefined ? undefined : byName.get(name);
      },
      current: (to) => byName.get(to.name),
      former: (to) => this.formerNames(to).flatMap((name) => byName.get(name) ?? []),
      doubt: (to, from, isOpen) => {
        const owner = displayName(live.owner);
        const rename = `${placeName(live.owner, from.name)}=${placeName(wanted.owner, to.name)}`;
        this.doubt(to, [`${owner}.${from.name}`, `${owner}.${to.name}`], rename, isOpen);
      },
    });
    return [...pairs].flatMap(([to, from]) =>
      to.name === from.name ? [] : [{ owner: qualifiedName(live.owner), from: from.name, to: to.name }],
    );
  }

  /** A rename that has already happened is no error, so that the same command can run twice. */
  requireAllChoicesUsed(): void {
    const unused = this.evidence.chosen.find((choice) => !this.used.has(choice));
    if (!unused) return;
    throw new ModelwrightError(
      `${unused.text} matches nothing: ${unused.left} must be a table, enum, column or label in the database, and ${unused.right} its name in the design.`,
    );
  }

  private formerNames({ origin }: Named): string[] {
    return origin ? this.evidence.formerNames(origin.id).toReversed() : [];
  }

  private doubt({ origin }: Named, [former, current]: [string, string], rename: string, isOpen: boolean): void {
    this.doubts.push({
      message: `${origin?.label ?? current} was once ${former}, a name that is in use again, and the journal has no record of it. Should ${former} become ${current}?`,
      rename,
      stepIds: [],
      subjectId: origin?.id,
      ...(isOpen && { isOpen }),
    });
  }
}

interface Members {
  owner: QualifiedName;
  all: Named[];
}

/** From each wanted thing to its live one. */
function pair<Item>(wanted: Item[], ways: Ways<Item>): Map<Item, Item> {
  const pairs = new Map<Item, Item>();
  const taken = new Set<Item>();
  const round = (find: (item: Item) => Item | Item[] | undefined): Item[] =>
    wanted.filter((item) => {
      const found = pairs.has(item) ? undefined : find(item);
      const free = Array.isArray(found) ? found.find((one) => !taken.has(one)) : found;
      if (free === undefined || taken.has(free)) return false;
      pairs.set(item, free);
      taken.add(free);
      return true;
    });
  round(ways.chosen);
  round(ways.bound);
  const settled = new Set([...pairs.keys(), ...taken]);
  const takers = new Map(round(ways.current).map((item) => [pairs.get(item), item]));
  for (const item of round(ways.former)) settled.add(item);
  for (const item of wanted) {
    const [former] = settled.has(item) ? [] : ways.former(item);
    const [own, taker] = [pairs.get(item), takers.get(former)];
    if (former === undefined || former === own || taker === undefined) continue;
    // A database that has both names has had the rename, unless the two were swapped.
    ways.doubt(item, former, own === undefined || ways.former(taker).includes(own));
  }
  return pairs;
}
