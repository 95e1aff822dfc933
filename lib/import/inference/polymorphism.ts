import type { Polymorphic } from "../../design/association";
import type { Id } from "../../design/id";
import { counted, listed, pascalCase, singular } from "../../design/inflection";
import { columnNameOf } from "../../design/naming";
import { type Column, displayName, primaryKeyOf, type Table } from "../../schema/schema";
import { quoteName, quoteQualified } from "../../sql/quote";
import type { Pair, Subject } from "./candidates";
import type { PolymorphicPair, Proposal } from "./proposal";
import { rowsRead, type Sampler } from "./sampler";

const MOST_VALUES = 200;
const IDS_TRIED = 100;
const WHOLE_NUMBER = /^(smallint|integer|bigint)$/;

interface Group {
  value: string;
  rows: number;
  ids: string[];
}

/** Tells which model a stored type value stands for. */
export class Targets {
  private readonly byName = new Map<string, Subject>();
  private readonly bySubclassValue = new Map<string, Subject>();
  /** A model has one stored value, so the first pair to name it decides. */
  private readonly values = new Map<Id, string>();

  constructor(subjects: Subject[], proposals: Proposal[]) {
    for (const subject of subjects.toReversed()) {
      this.byName.set(essence(subject.table.name), subject).set(essence(subject.model.name), subject);
      if (subject.model.storedAs !== undefined) this.values.set(subject.model.id, subject.model.storedAs);
    }
    // A model that some type column of the design already names cannot take another value.
    for (const { origin, value } of subjects.flatMap(({ table }) =>
      table.columns.flatMap((column) => column.storedValues ?? []),
    ))
      if (origin.modelId) this.values.set(origin.modelId, value);
    for (const proposal of proposals) {
      const subject = subjects.find(({ model }) => model.id === proposal.modelId);
      if (!subject || proposal.kind !== "subclasses") continue;
      for (const { value } of proposal.subclasses) this.bySubclassValue.set(value, subject);
    }
  }

  /** `Shop::Item` may be in `shop_items` or `items`, and Laravel's `App\Models\Post` is in `posts`. */
  candidatesFor(value: string): { subject: Subject; isSubclass: boolean }[] {
    const named = [value, value.split(/::|[\\.]/).at(-1) ?? ""].flatMap((name) => this.byName.get(essence(name)) ?? []);
    const family = this.bySubclassValue.get(value);
    return [
      ...[...new Set(named)].map((subject) => ({ subject, isSubclass: false })),
      ...(family ? [{ subject: family, isSubclass: true }] : []),
    ];
  }

  /** False if the model is already known by another value. */
  claim({ model }: Subject, value: string): boolean {
    if (!this.values.has(model.id)) this.values.set(model.id, value);
    return this.values.get(model.id) === value;
  }
}

export async function proposePolymorphic(
  sampler: Sampler,
  { model, table }: Subject,
  pair: Pair,
  known: Targets,
): Promise<Proposal | undefined> {
  const column = `${displayName(table)}.${columnNameOf(pair.type)}`;
  const groups = await groupsIn(sampler, table, columnNameOf(pair.id), columnNameOf(pair.type));
  if (!groups) return undefined;
  const targets: (PolymorphicPair["targets"][number] & { name: string })[] = [];
  const evidence: string[] = [];
  for (const group of groups) {
    const held = `“${group.value}” is in ${counted(group.rows, "row")}`;
    const match = await bestTarget(sampler, column, group, known);
    if (!match) evidence.push(`${held}, and no table of that name has those ids.`);
    else if (!match.isSubclass && !known.claim(match.subject, group.value))
      evidence.push(`${held}, but ${match.subject.model.name} is stored under another name elsewhere.`);
    else {
      const { model: target, table: targetTable } = match.subject;
      targets.push({ modelId: target.id, name: target.name, ...(!match.isSubclass && { value: group.value }) });
      evidence.push(
        `${held}; ${displayName(targetTable)} has ${match.found} of the ${counted(group.ids.length, "id")} tried.`,
      );
    }
  }
  if (groups.length > 0 && targets.length === 0) return undefined;
  const names = [...new Set(targets.map(({ name }) => name))];
  const total = groups.reduce((sum, { rows }) => sum + rows, 0);
  return {
    kind: "polymorphic",
    id: `${pair.type.id}.polymorphic`,
    modelId: model.id,
    summary: `${model.name}.${pair.name} is polymorphic${names.length > 0 ? `, and points at ${listed(names)}` : ""}`,
    evidence:
      groups.length === 0
        ? [`No row read has a value in ${column}, so only the names suggest it, and its targets are for you to add.`]
        : [`${columnNameOf(pair.id)} has no foreign key; ${rowsRead(total)} with a value in ${column}.`, ...evidence],
    likely: groups.length > 0,
    name: pair.name,
    idFieldId: pair.id.id,
    typeFieldId: pair.type.id,
    targets: targets.map(({ name: _, ...target }) => target),
  };
}

/** For an association that the design has: the values in its type column that name a table which is not yet a target. */
export async function proposeNewTargets(
  sampler: Sampler,
  { model, table }: Subject,
  link: Polymorphic,
  { id, type }: { id: Column; type: Column },
  known: Targets,
): Promise<Proposal[]> {
  const column = `${displayName(table)}.${type.name}`;
  const proposals: Proposal[] = [];
  for (const group of (await groupsIn(sampler, table, id.name, type.name)) ?? []) {
    if (type.storedValues?.some(({ value }) => value === group.value)) continue;
    const match = await bestTarget(sampler, column, group, known);
    if (!match || link.targetIds.includes(match.subject.model.id)) continue;
    if (!match.isSubclass && !known.claim(match.subject, group.value)) continue;
    const { model: target, table: targetTable } = match.subject;
    proposals.push({
      kind: "target",
      id: `${link.id}.target.${group.value}`,
      modelId: model.id,
      summary: `${model.name}.${link.name} also points at ${target.name}`,
      evidence: [
        `“${group.value}” is in ${counted(group.rows, "row")}; ${displayName(targetTable)} has ${match.found} of the ${counted(group.ids.length, "id")} tried.`,
      ],
      likely: true,
      linkId: link.id,
      targetId: target.id,
      ...(!match.isSubclass && { value: group.value }),
    });
  }
  return proposals;
}

function groupsIn(sampler: Sampler, table: Table, idColumn: string, typeColumn: string): Promise<Group[] | undefined> {
  const [id, type] = [idColumn, typeColumn].map(quoteName);
  return sampler.ask<Group>(
    `${displayName(table)}.${typeColumn}`,
    table,
    `SELECT ${type} AS value, count(*)::int AS rows, to_json((array_agg(DISTINCT ${id}::text))[1:${IDS_TRIED}]) AS ids
     FROM sample WHERE ${type} IS NOT NULL AND ${id} IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MOST_VALUES}`,
  );
}

/** A pair has no foreign key, so some ids may have outlived their rows. Half have to be there. */
async function bestTarget(
  sampler: Sampler,
  column: string,
  { value, ids }: Group,
  known: Targets,
): Promise<{ subject: Subject; isSubclass: boolean; found: number } | undefined> {
  for (const candidate of known.candidatesFor(value)) {
    const { table } = candidate.subject;
    const [name, second] = primaryKeyOf(table)?.columns ?? [];
    const key = table.columns.find((each) => each.name === name);
    if (!key || second !== undefined) continue;
    // The comparison is in the key's own type, so that it can use the key's index.
    const [type, form] = WHOLE_NUMBER.test(key.type)
      ? ["bigint", /^-?\d{1,18}$/]
      : key.type === "uuid"
        ? ["uuid", /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i]
        : ["text", /^/];
    const [row] =
      (await sampler.query<{ found: number }>(
        `“${value}” in ${column}`,
        `SELECT count(*)::int AS found FROM ${quoteQualified(table)}
         WHERE ${quoteName(key.name)}${type === "text" ? "::text" : ""} = ANY (ARRAY(SELECT json_array_elements_text($1::text::json)::${type}))`,
        [JSON.stringify(ids.filter((id) => form.test(id)))],
      )) ?? [];
    if (row && row.found * 2 >= ids.length) return { ...candidate, found: row.found };
  }
  return undefined;
}

function essence(name: string): string {
  return singular(pascalCase(name).toLowerCase());
}
