import type { BelongsTo } from "../../design/association";
import { counted, listed, underscore } from "../../design/inflection";
import type { Compilation } from "../../schema/compile";
import { displayName, primaryKeyOf } from "../../schema/schema";
import { isUnique } from "../database/associations";
import type { Subject } from "./candidates";
import type { Proposal } from "./proposal";
import { rowsRead, type Sampler } from "./sampler";

const BOOKKEEPING = /^((created|updated|inserted|modified)_(at|on)|last_(update|modified))$/;

/** A table that holds two foreign keys and nothing of its own joins their targets. */
export async function proposeManyToMany(
  sampler: Sampler,
  { model, table }: Subject,
  compiled: Compilation,
): Promise<Proposal | undefined> {
  const links = model.associations.filter((link): link is BelongsTo => link.kind === "belongsTo");
  const [one, other] = links;
  if (!one || !other || links.length > 2) return undefined;
  const sides = links.map((link) => compiled.referencesOf(model.id, link)[0]?.columns.map(({ name }) => name) ?? []);
  const pair = [...new Set(sides.flat())];
  const key = primaryKeyOf(table)?.columns ?? [];
  const rest = table.columns.map(({ name }) => name).filter((name) => !pair.includes(name));
  const isOwn = (name: string): boolean =>
    !(key.length === 1 && key[0] === name) && !BOOKKEEPING.test(underscore(name));
  const isRead = compiled.lineage
    .model(one.targetId)
    ?.associations.some((through) => "sourceId" in through && through.sourceId === other.id);
  if (isRead || rest.some(isOwn) || sides.some((side) => isUnique(table, side))) return undefined;

  const evidence = [
    `${displayName(table)} has two foreign keys${rest.length > 0 ? `, and besides only ${listed(rest)}` : " and no other column"}.`,
  ];
  let likely = isUnique(table, pair);
  if (likely) evidence.push("No pair can be there twice.");
  else {
    const sql = `SELECT sum(amount) AS amount, count(*) AS pairs
      FROM (SELECT count(*) AS amount FROM modelwright_sample GROUP BY ${pair.map(sampler.quote.name)}) each_pair`;
    const [row] = (await sampler.ask(displayName(table), table, sql)) ?? [];
    if (!row) return undefined;
    const counts = { rows: Number(row.amount), pairs: Number(row.pairs) };
    likely = counts.rows > 0 && counts.rows === counts.pairs;
    evidence.push(
      `Nothing keeps a pair from being there twice: ${rowsRead(counts.rows)}, with ${counted(counts.pairs, "different pair")}.`,
    );
  }
  const [first, second] = links.map(({ targetId }) => compiled.lineage.model(targetId)?.name);
  return {
    kind: "manyToMany",
    id: `${model.id}.manyToMany`,
    modelId: model.id,
    summary: `${first} and ${second} are many to many, through ${displayName(table)}`,
    evidence,
    likely,
    linkIds: [one.id, other.id],
  };
}
