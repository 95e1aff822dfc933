import { definitionKey } from "../../../../design/definition";
import { rulesOf } from "../../../../schema/rule";
import { displayName, findByName, nameKey, type Schema, type SchemaDefinition } from "../../../../schema/schema";
import { quoteQualified } from "../../../../sql/quote";
import type { Bindings } from "../../../../upgrade/match/bindings";
import { nameDefinition } from "../../../../upgrade/names";
import { elementOf } from "../parts/types";
import { keyOf, objectKey } from "../steps/keys";

/**
 * Deals with what the last design had and this one lacks, where no id shows that the two are one design.
 * If `mayRemove`, and no table of the last one stays, it adds to `removable` whatever nothing needs. It gives a note on the rest.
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
  if (mayRemove && !live.tables.some((table) => applied.has(keyOf.table(table)) && isLeft(keyOf.table(table)))) {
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

/** The keys of the schemas, enums and definitions that what remains depends on. */
function neededKeys(live: Schema, wanted: Schema, remains: (key: string) => boolean): Set<string> {
  const goesAlong = ({ kind, uses = [] }: SchemaDefinition): boolean =>
    kind === "partition" && uses.some((use) => use.kind === "table" && !remains(keyOf.table(use.table)));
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
