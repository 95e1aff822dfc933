import { definitionKey } from "../../../../design/definition";
import { isSame } from "../../../../design/same";
import { hasIndex, type Rule, rulesOf } from "../../../../schema/rule";
import {
  displayName,
  findByName,
  nameKey,
  qualifiedName,
  type SchemaDefinition,
  type Table,
} from "../../../../schema/schema";
import { outerTokens } from "../../../../sql/brackets";
import { codeTokens, isWord } from "../../../../sql/tokens";
import type { TablePair } from "../live/pairs";
import { readPartition } from "../parts/partition";
import { identityColumns, isPublishing, type Publishing, publishingOf } from "../parts/publication";
import { tableOf } from "../steps/change";
import type { Comparison } from "./comparison";
import { addStep, type Draft } from "./draft";

/** Replica identities, and the steps after which a published table would refuse UPDATE and DELETE. Call it when rules and definitions are drafted. */
export function diffReplication(comparison: Comparison, pairs: ReadonlyMap<string, TablePair>): void {
  const { alignment, goal, steps } = comparison;
  const before = alignment.original.definitions.filter(isPublishing);
  const after = publishingAfter(comparison);
  for (const wanted of goal.wanted.tables) {
    const pair = pairs.get(nameKey(wanted));
    if (after.length === 0 && !wanted.replicaIdentity && !pair?.live.replicaIdentity) continue;
    const own = (): Draft[] => steps.filter(({ change }) => nameKey(tableOf(change) ?? NOWHERE) === nameKey(wanted));
    const table = diffIdentity(comparison, wanted, pair?.live, own());
    const wasRefusing = pair && faultOf(pair.original, publishingOf(before, pair.original));
    if (!wasRefusing) refuse(comparison, table, pair, publishingOf(after, table), own(), after);
  }
  if (after.length > 0) for (const step of steps) refusePartition(comparison, step, after);
}

const NOWHERE = { schema: "", name: "" };

function publishingAfter({ steps, live, goal }: Comparison): SchemaDefinition[] {
  const all = new Map(live.definitions.filter(isPublishing).map((one) => [definitionKey(one), one]));
  for (const { change, role } of steps)
    if (change.kind === "dropDefinition" && !role) all.delete(definitionKey(change.definition));
  for (const one of goal.wanted.definitions.filter(isPublishing)) all.set(definitionKey(one), one);
  return [...all.values()];
}

/** Gives the table with the identity that it will have. */
function diffIdentity(comparison: Comparison, wanted: Table, live: Table | undefined, own: Draft[]): Table {
  const [had, asked] = [live?.replicaIdentity ?? "default", wanted.replicaIdentity ?? "default"];
  const renamed = (name: string): string =>
    own.flatMap(({ change }) =>
      change.kind === "rename" && change.object !== "column" && change.from.name === name ? change.to.name : [],
    )[0] ?? name;
  const followed = (identity: typeof had): typeof had =>
    typeof identity === "string" ? identity : { index: renamed(identity.index) };
  // An identity that the design does not speak of follows its index through a rename, and ends with it.
  const kept = isSame(had, asked) ? followed(asked) : asked;
  const has = typeof kept === "string" || rulesOf(wanted).some(({ name }) => name === kept.index) ? kept : "default";
  const table = { ...wanted, replicaIdentity: has };
  if (isSame(followed(had), has) || (!live && typeof has === "string")) return table;

  const providers = own.filter(({ change }) => {
    if (has === "full" || has === "nothing") return false;
    if (change.kind === "rename" || change.kind === "setNotNull") return has !== "default";
    return change.kind === "addRule" && isIdentityOf(table, change.rule);
  });
  const change = { kind: "alterTable", setting: "replicaIdentity", table, from: live ?? wanted } as const;
  // With the index that it was, the identity goes or stays.
  const takers = live ? own.filter((step) => takesIdentity(step, live) || step.change.kind === "dropNotNull") : [];
  const follows = has === "default" && typeof had === "object" && isSame(had, asked);
  const step = addStep(comparison, change, {
    origin: wanted.origin,
    needs: follows ? takers.filter((one) => one.change.kind !== "dropNotNull") : providers,
  });
  if (has === "full") for (const other of own) if (other.change.kind === "updateRows") other.needs.add(step);
  if (!follows && providers.length === 0) for (const taker of takers) taker.needs.add(step);
  return table;
}

function isIdentityOf({ replicaIdentity: identity = "default" }: Table, rule: Rule): boolean {
  return identity === "default" ? rule.kind === "primaryKey" : hasIndex(rule) && isSame(identity, { index: rule.name });
}

function takesIdentity({ change }: Draft, live: Table): boolean {
  const rules = change.kind === "dropRule" ? [change.rule] : change.kind === "dropColumn" ? change.rules : [];
  return rules.some((rule) => isIdentityOf(live, rule));
}

/** Completes "The publication feed carries ticks, …". */
function faultOf(table: Table, all: Publishing[]): { publication: string; why: string } | undefined {
  const identity = identityColumns(table);
  for (const { publication, columns, filterColumns } of all.filter(({ needsIdentity }) => needsIdentity)) {
    const unlisted = columns && identity?.find((name) => !columns.includes(name));
    const filtered = filterColumns.find(
      (name) => !identity?.includes(name) && table.columns.some((one) => one.name === name),
    );
    if (!identity) return { publication, why: "and it would have no replica identity" };
    if (unlisted) return { publication, why: `without ${unlisted}, which would be part of its replica identity` };
    if (filtered)
      return { publication, why: `filtered by ${filtered}, which would be no part of its replica identity` };
  }
  return undefined;
}

function refuse(
  { obstacles, steps }: Comparison,
  table: Table,
  pair: TablePair | undefined,
  publishing: Publishing[],
  own: Draft[],
  after: SchemaDefinition[],
): void {
  const name = displayName(table);
  const taker = pair && own.find((step) => takesIdentity(step, pair.live));
  const fault = faultOf(table, publishing);
  // Each partition has an identity of its own, so of a partitioned table only the loss of its key tells.
  if (fault && (!table.partitionBy || taker)) {
    const isCause = ({ change }: Draft): boolean =>
      change.kind === "createTable" ||
      (change.kind === "alterTable" && (change.setting === "replicaIdentity" || change.setting === "unlogged")) ||
      (change.kind === "createDefinition" && isPublishing(change.definition));
    const publishes = ({ change }: Draft): boolean =>
      change.kind === "createDefinition" &&
      change.definition.kind === "publication" &&
      change.definition.name === fault.publication;
    obstacles.push({
      stepId: (taker ?? own.find(isCause) ?? steps.find(publishes))?.id,
      origin: table.origin,
      message: refusalOf(table, fault),
    });
    return;
  }
  const update = own.find(({ change }) => change.kind === "updateRows");
  const needing = publishing.find(({ needsIdentity }) => needsIdentity);
  if (taker && update && needing && table.replicaIdentity !== "full") {
    obstacles.push({
      stepId: taker.id,
      message: `The publication ${needing.publication} carries ${name}, so its rows cannot be changed while its replica identity is being replaced. Make the two changes in separate upgrades, or give it REPLICA IDENTITY FULL.`,
    });
  }
  const unlogging =
    table.unlogged && own.find(({ change }) => change.kind === "alterTable" && change.setting === "unlogged");
  const listing = after.find(({ schema = "public", on }) => schema === table.schema && on === table.name);
  if (unlogging && listing) {
    const message = `The publication ${listing.name} lists ${name}, which therefore cannot be unlogged. Take it out of the publication first.`;
    obstacles.push({ stepId: unlogging.id, message });
  }
}

/** A partition is published with the tables above it, and has their key but a replica identity of its own. */
function refusePartition({ wanted, obstacles }: Comparison, { id, change }: Draft, after: SchemaDefinition[]): void {
  const isNews =
    change.kind === "createDefinition" ||
    (change.kind === "alterDefinition" && change.alterations.some(({ kind }) => kind === "details"));
  if (!isNews || change.definition.kind !== "partition") return;
  const { definition } = change;
  const parentOf = (child: SchemaDefinition): Table | undefined => {
    const parent = readPartition(child)?.parent;
    const between = wanted.definitions.find(
      (one) => one.kind === "partition" && parent && nameKey(qualifiedName(one)) === nameKey(parent),
    );
    return between ? parentOf(between) : parent && findByName(wanted.tables, parent);
  };
  const root = parentOf(definition);
  const own = wanted.definitions.filter(({ schema, on }) => schema === definition.schema && on === definition.name);
  const says = ({ sql }: SchemaDefinition, word: string): boolean =>
    outerTokens(codeTokens(sql)).some((token) => isWord(token, word));
  // One that is itself partitioned holds no rows.
  if (!root || says(definition, "by") || own.some((one) => says(one, "primary"))) return;
  const table = { ...root, ...qualifiedName(definition), replicaIdentity: definition.details?.replicaIdentity };
  const fault = faultOf(table, [...publishingOf(after, root), ...publishingOf(after, table)]);
  if (fault) obstacles.push({ stepId: id, message: refusalOf(table, fault) });
}

function refusalOf(table: Table, fault: { publication: string; why: string }): string {
  return `The publication ${fault.publication} carries ${displayName(table)}, ${fault.why}. The table would refuse every UPDATE and DELETE. ${table.origin?.memberId ? "Promote the join table to a model, which has a key. Else give" : "Give"} it a primary key that is not deferrable, or another replica identity (REPLICA IDENTITY FULL needs no key), or change the publication.`;
}
