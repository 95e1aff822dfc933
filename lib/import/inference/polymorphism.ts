import type { Polymorphic } from "../../design/association";
import type { Id } from "../../design/id";
import { counted, listed, pascalCase, singular } from "../../design/inflection";
import { columnNameOf } from "../../design/naming";
import { type Column, displayName, primaryKeyOf, type Table } from "../../schema/schema";
import type { Pair, Subject } from "./candidates";
import type { PolymorphicPair, Proposal } from "./proposal";
import { rowsRead, type Sampler } from "./sampler";

const MOST_VALUES = 200;
const IDS_TRIED = 100;
const WHOLE_NUMBER = /^(tiny|small|medium|big)?int(eger)?( unsigned)?$/;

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

async function groupsIn(
  sampler: Sampler,
  table: Table,
  idColumn: string,
  typeColumn: string,
): Promise<Group[] | undefined> {
  const [id, type] = [idColumn, typeColumn].map(sampler.quote.name);
  const rows = await sampler.ask(
    `${displayName(table)}.${typeColumn}`,
    table,
    `SELECT held, amount, tried FROM (
       SELECT held, tried, sum(amount) OVER (PARTITION BY held) AS amount, row_number() OVER (PARTITION BY held ORDER BY tried) AS place
       FROM (SELECT ${type} AS held, ${sampler.textSql(idColumn)} AS tried, count(*) AS amount
             FROM modelwright_sample WHERE ${type} IS NOT NULL AND ${id} IS NOT NULL GROUP BY 1, 2) each_id
     ) ranked WHERE place <= ${IDS_TRIED} ORDER BY amount DESC, held`,
  );
  const groups = new Map<string, Group>();
  for (const { held, amount, tried } of rows ?? []) {
    const group: Group = groups.get(String(held)) ?? { value: String(held), rows: Number(amount), ids: [] };
    group.ids.push(String(tried));
    groups.set(group.value, group);
  }
  return rows && [...groups.values()].slice(0, MOST_VALUES);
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
    const isWhole = WHOLE_NUMBER.test(key.type);
    const form = isWhole
      ? /^-?\d{1,18}$/
      : key.type === "uuid"
        ? /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
        : undefined;
    const isComparable = form !== undefined || /text|char/.test(key.type);
    const values = ids.filter((id) => form?.test(id) ?? true).map((id) => (isWhole ? id : sampler.quote.text(id)));
    if (values.length === 0) continue;
    const [row] =
      (await sampler.query(
        `“${value}” in ${column}`,
        `SELECT count(*) AS amount FROM ${sampler.tableSql(table)}
         WHERE ${isComparable ? sampler.quote.name(key.name) : sampler.textSql(key.name)} IN (${values})`,
      )) ?? [];
    const found = Number(row?.amount);
    if (found * 2 >= ids.length) return { ...candidate, found };
  }
  return undefined;
}

function essence(name: string): string {
  return singular(pascalCase(name).toLowerCase());
}
