import { definitionKey } from "../../../../design/definition";
import { placeName } from "../../../../schema/place-name";
import { rulesOf } from "../../../../schema/rule";
import {
  displayName,
  findByName,
  nameKey,
  type QualifiedName,
  qualifiedName,
  type Schema,
  type SchemaDefinition,
  type Table,
} from "../../../../schema/schema";
import { quoteQualified } from "../../../../sql/quote";
import type { Bindings } from "../../../../upgrade/match/bindings";
import type { Renames } from "../../../../upgrade/match/renames";
import { nameDefinition } from "../../../../upgrade/names";
import type { LikelyRename } from "../../../../upgrade/plan";
import { readPartition } from "../parts/partition";
import { elementOf } from "../parts/types";
import { keyOf, objectKey } from "../steps/keys";

/**
 * Deals with what the last design had and this one lacks, where no id shows that the two are one design.
 * If `mayRemove`, and this one succeeds the last, it adds to `removable` whatever nothing needs. It gives a note on the rest.
 */
export function settleLeftovers(
  { live, wanted, bindings }: { live: Schema; wanted: Schema; bindings: Bindings },
  removable: Set<string>,
  mayRemove: boolean,
): string[] {
  const named = new Set(
    [...wanted.tables, ...wanted.enums].map(objectKey).concat(wanted.definitions.map(definitionKey)),
  );
  const stays = (key: string): boolean => !removable.has(key);
  const isLeft = (key: string): boolean => stays(key) && !named.has(key);
  const applied = new Set([...bindings.tables.map(keyOf.table), ...bindings.enums.map(keyOf.enum)]);
  for (const { key } of bindings.definitions) applied.add(key);
  const left = [
    ...[...live.tables, ...live.enums].map((one) => ({ key: objectKey(one), words: displayName(one) })),
    ...live.definitions
      .filter(({ on, implied, kind }) => on === undefined && !implied && kind !== "partition")
      .map((one) => ({ key: definitionKey(one), words: `the ${nameDefinition(one)}` })),
  ].filter(({ key }) => applied.has(key) && isLeft(key));
  if (left.length === 0) return [];

  // A design whose tables stay shares the database, and may need all else that it made.
  const lastTables = live.tables.filter((table) => applied.has(keyOf.table(table)));
  const leftTables = lastTables.filter((table) => isLeft(keyOf.table(table)));
  if (mayRemove && (leftTables.length === 0 || hasOnlyShrunk(wanted, lastTables, leftTables))) {
    for (const { key } of left) removable.add(key);
    const remains = (key: string): boolean => stays(key) || named.has(key);
    let needed: Set<string>;
    do needed = neededKeys(live, wanted, remains);
    while (left.filter(({ key }) => needed.has(key) && removable.delete(key)).length > 0);
  }
  const names = left.filter(({ key }) => stays(key)).map(({ words }) => words);
  const listed = names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
  return names.length === 0
    ? []
    : [
        `The last upgrade's design had ${listed}, which this one lacks. That is left alone, since something else may need it. If nothing does, drop it by hand.`,
      ];
}

/** Whether a design is the last one less some schemas. One that shares its database has a schema of its own, or points into the other's. */
function hasOnlyShrunk(wanted: Schema, lastTables: Table[], leftTables: Table[]): boolean {
  const [had, lost] = [lastTables, leftTables].map((tables) => new Set(tables.map(({ schema }) => schema)));
  return (
    leftTables.length < lastTables.length &&
    wanted.tables.every(({ schema, external }) => !lost?.has(schema) && (external || had?.has(schema)))
  );
}

/** Asks of each new table whether it is the last design's table of that name, in a schema that this design lacks. */
export function doubtsOfMoves(
  { live, wanted, bindings }: { live: Schema; wanted: Schema; bindings: Bindings },
  removable: Set<string>,
  renames: Renames,
): LikelyRename[] {
  const known = new Set([...live.tables, ...renames.tables.map(({ to }) => to)].map(nameKey));
  const settled = new Set([...wanted.tables, ...renames.tables.map(({ from }) => from)].map(keyOf.table));
  const left = bindings.tables.filter((table) => known.has(nameKey(table)) && !settled.has(keyOf.table(table)));
  return left.flatMap((from) => {
    const to = wanted.tables.find((table) => table.name === from.name && !known.has(nameKey(table)));
    if (!to || removable.has(keyOf.table(from))) return [];
    return {
      message: `The last upgrade's design had ${displayName(from)}, which this one lacks, and this one has a new ${displayName(to)}. Should the table move there with its rows? If not, it stays as another design's.`,
      rename: `${placeName(from)}=${to.schema === "public" ? "public." : ""}${placeName(to)}`,
      stepIds: [],
      subjectId: to.origin?.id,
      isOpen: true,
    };
  });
}

/** The keys of the schemas, enums and definitions that what remains depends on. */
function neededKeys(live: Schema, wanted: Schema, remains: (key: string) => boolean): Set<string> {
  const partitions = new Map(
    live.definitions.flatMap((one) => (one.kind === "partition" ? [[nameKey(qualifiedName(one)), one]] : [])),
  );
  const isGone = (table: QualifiedName): boolean => {
    const partition = partitions.get(nameKey(table));
    return partition ? goesAlong(partition) : !remains(keyOf.table(table));
  };
  const goesAlong = (definition: SchemaDefinition): boolean => {
    const { kind, schema = "public", on } = definition;
    const host = kind === "partition" ? readPartition(definition)?.parent : on !== undefined && { schema, name: on };
    return !!host && isGone(host);
  };
  const definitions = live.definitions.filter((one) => !one.implied && remains(definitionKey(one)) && !goesAlong(one));
  const objects = [...live.tables, ...live.enums].filter((one) => remains(objectKey(one)));
  const tables = new Map(live.tables.filter((one) => remains(keyOf.table(one))).map((one) => [nameKey(one), one]));
  for (const table of wanted.tables) tables.set(nameKey(table), table);
  const types = new Set([...tables.values()].flatMap(({ columns }) => columns.map(({ type }) => elementOf(type))));
  const tableSql = [...tables.values()].flatMap((one) => JSON.stringify([one.columns, rulesOf(one)])).join();
  const isStillUsed = ({ table, column, rule }: NonNullable<SchemaDefinition["usedBy"]>[number]): boolean => {
    const [had, has] = [findByName(live.tables, table), tables.get(nameKey(table))];
    if (!has || rule !== undefined) return has !== undefined && rulesOf(has).some(({ name }) => name === rule);
    const [from, to] = [had, has].map((one) => one?.columns.find(({ name }) => name === column));
    return to !== undefined && (from?.type === to.type || (from?.default !== undefined && from.default === to.default));
  };
  return new Set([
    ...[...objects, ...definitions].flatMap(({ schema }) =>
      schema ? definitionKey({ kind: "schema", name: schema }) : [],
    ),
    ...definitions
      .flatMap(({ uses = [] }) => uses)
      .flatMap((use) => (use.kind === "definition" ? use.key : use.kind === "enum" ? keyOf.enum(use.enum) : [])),
    ...live.enums.filter((one) => types.has(quoteQualified(one))).map(keyOf.enum),
    // A type, function or sequence outside public is always named with its schema.
    ...live.definitions
      .filter(
        (one) =>
          one.usedBy?.some(isStillUsed) ||
          (one.schema && tableSql.includes(JSON.stringify(quoteQualified(one)).slice(1, -1))),
      )
      .map(definitionKey),
  ]);
}
