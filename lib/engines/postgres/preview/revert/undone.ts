import { definitionKey } from "../../../../design/definition";
import { columnsOf, rulesOf } from "../../../../schema/rule";
import type { EnumType, Schema, SchemaDefinition, Table } from "../../../../schema/schema";
import { mentionedNames } from "../../../../sql/mentions";
import type { Undo } from "../../journal/entry";
import { madeBy, renamesBack } from "../../journal/starting-point";
import { isSameData } from "../../plan/diff/same-data";
import { Alignment } from "../../plan/live/alignment";
import { TEMPORARY_PREFIX } from "../../plan/steps/change";
import { keyOf } from "../../plan/steps/keys";
import { rulePart } from "../../plan/touched/change-parts";
import { namePart, type Part, PartSet, partKey, tablePart } from "../../plan/touched/part";
import { SchemaParts } from "../../plan/touched/schema-parts";
import { defaultsBefore, type Guarded, withGrantsOf, withOwnerOf } from "./access";

/** The database without one entry. */
export interface Undone {
  /** The tables, enums and definitions that the entry touched, in the old names. */
  wanted: Schema;
  /** The definitions of which only the access comes back. */
  borrowed: Schema;
  /** The keys of those that it made. */
  removable: Set<string>;
  /** The parts that it changed, and that stay as they have been changed by hand since. */
  staying: Part[];
  /** What has been done since and is in the way, each with its way out. */
  obstacles: string[];
}

/** Takes the database as it is, and puts back just those parts that the entry's steps touched. */
export function undone(live: Schema, undo: Undo, changedByHand: Part[]): Undone {
  const byHand = new PartSet(changedByHand);
  // A rule or a definition that has been rewritten by hand is no longer the one that the upgrade made.
  const holdsValues = ({ object, member }: Part): boolean =>
    object.list !== "definitions" && member?.list !== "indexes" && member?.list !== "constraints";
  const made = madeBy(undo).filter((part) => holdsValues(part) || !byHand.covers(part));
  const leftovers = live.tables.flatMap((table) =>
    rulesOf(table).flatMap((rule) => (rule.name.startsWith(TEMPORARY_PREFIX) ? rulePart(table, rule) : [])),
  );
  const rest = without(live, [...made, ...leftovers]);
  const obstacles = renameObstacles(rest, undo);
  const now = new SchemaParts(new Alignment(rest.schema, renamesBack(undo)).schema);
  const before = new SchemaParts(undo.before);
  const wanted = new SchemaParts({ tables: [], enums: [], definitions: [] });
  const staying = madeBy(undo).filter((part) => !made.includes(part) && rest.has(part));
  const renamedBack = new Alignment(live, renamesBack(undo));

  for (const { part, was, isGone } of undo.touched) {
    const object =
      was?.object ?? (part.member && part.object.list !== "definitions" ? ownerBefore(renamedBack, part) : undefined);
    if (!object) continue;
    if (object.list !== "definitions" && !wanted.has({ object })) wanted.set({ object }, now.get({ object }));
    if (!was || ["name", "values", "owner", "access"].includes(was.property ?? "")) continue;
    // A definition is one statement, so it comes back whole.
    const place = object.list === "definitions" ? { object } : was;
    if (isGone && now.has(was))
      obstacles.push(
        `${namePart(was)} cannot be brought back, since its name is in use again. Rename or drop the new one first.`,
      );
    else if (object.list === "enums" && was.property !== "comment" && now.has({ object }))
      wanted.set({ object, property: "labels" }, labelsBefore(before, now, object));
    else if (isGone || !byHand.covers(part))
      wanted.set(place, object.list === "definitions" ? definitionBefore(place, before, now) : before.get(place));
    else if (!isSameData(now.get(place), before.get(place))) staying.push(part);
  }
  const borrowed = new SchemaParts({ tables: [], enums: [], definitions: [] });
  for (const { part, was } of undo.touched) {
    if (was?.property !== "owner" && was?.property !== "access") continue;
    const whole = { object: was.object };
    const holder = wanted.has(whole) ? wanted : borrowed;
    const [item, old] = [holder.get(whole) ?? now.get(whole), before.get(whole)] as (Guarded | undefined)[];
    if (byHand.covers(part)) staying.push(part);
    else if (item && old)
      holder.set(
        whole,
        was.role === undefined ? withOwnerOf(item, old) : withGrantsOf(item, old, (role) => role === was.role),
      );
  }
  const { tables, enums, definitions } = wanted.schema;
  return {
    wanted: {
      tables: tables.map((table) => inOldOrder(table, before)),
      enums,
      definitions: definitions.map(asWanted),
      defaultPrivileges: defaultsBefore(live, undo),
    },
    borrowed: borrowed.schema,
    removable: new Set(made.flatMap(({ object, member }) => (member ? [] : keyIn(object)))),
    staying,
    obstacles,
  };
}

/** With the access that it has now, where it is there: only the steps that changed that are turned back. */
function definitionBefore(part: Part, before: SchemaParts, now: SchemaParts): SchemaDefinition | undefined {
  const [old, current] = [before, now].map((parts) => parts.object<SchemaDefinition>(part));
  if (!old || old.implied) return undefined;
  if (!current || !old.access) return old;
  const names = new Set(mentionedNames(old.sql));
  const columns = current.columns?.filter(
    ({ name }) => names.has(name) || old.columns?.some((one) => one.name === name),
  );
  return withOwnerOf(
    withGrantsOf(old, { ...current, columns }, () => true),
    current,
  );
}

function ownerBefore(back: Alignment, { object }: Part): Part["object"] {
  if (object.list === "definitions") return object;
  const { schema, name } = object.list === "tables" ? back.table(object) : back.enum(object);
  return { list: object.list, schema, name };
}

/** A rule goes with its column, whoever made it. */
function without(live: Schema, made: Part[]): SchemaParts {
  const rest = new SchemaParts(live);
  for (const part of made) {
    const table = part.member?.list === "columns" ? rest.object<Table>(part) : undefined;
    for (const rule of table ? rulesOf(table) : [])
      if (table && columnsOf(rule).includes(part.member?.name ?? "")) rest.set(rulePart(table, rule), undefined);
    rest.set(part, undefined);
  }
  return rest;
}

function renameObstacles(rest: SchemaParts, { touched }: Undo): string[] {
  const renames = touched.flatMap(({ part, was }) =>
    was?.property === "name" ? { part: { ...part, property: undefined }, was } : [],
  );
  const leaving = new Set(renames.map(({ part }) => partKey(part)));
  return renames.flatMap(({ part, was }) => {
    if (!rest.has(part))
      return `${namePart(part)}, which the upgrade renamed, has since been renamed or dropped by hand. Give it that name again first.`;
    const place = was.member ? { object: part.object, member: was.member } : { object: was.object };
    return rest.has(place) && !leaving.has(partKey(place))
      ? `${namePart(part)} cannot get its old name back, since there is a new ${namePart(place)}. Rename or drop that first.`
      : [];
  });
}

/** The old labels in their old order, with each that has been added by hand behind the one that it follows now. */
function labelsBefore(before: SchemaParts, now: SchemaParts, object: Part["object"]): EnumType["labels"] {
  const [had = [], has = []] = [before, now].map((parts) => parts.object<EnumType>({ object })?.labels);
  const labels = [...had];
  for (const [place, label] of has.entries()) {
    if (labels.some(({ name }) => name === label.name)) continue;
    labels.splice(labels.findIndex(({ name }) => name === has[place - 1]?.name) + 1, 0, label);
  }
  return labels;
}

function inOldOrder(table: Table, before: SchemaParts): Table {
  const names = before.object<Table>(tablePart(table))?.columns.map(({ name }) => name) ?? [];
  const placeOf = (name: string): number => (names.includes(name) ? names.indexOf(name) : names.length);
  return { ...table, columns: table.columns.toSorted((one, other) => placeOf(one.name) - placeOf(other.name)) };
}

/** The diff takes a definition with an origin for one whose comment counts. */
export function asWanted(definition: SchemaDefinition): SchemaDefinition {
  return { ...definition, origin: { id: definitionKey(definition), label: definition.name } };
}

function keyIn(object: Part["object"]): string {
  if (object.list === "definitions") return definitionKey(object);
  return object.list === "tables" ? keyOf.table(object) : keyOf.enum(object);
}
