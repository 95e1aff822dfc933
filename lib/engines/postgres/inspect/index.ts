import { setImmediate as nextTurn } from "node:timers/promises";
import { DEFINITION_KINDS, definitionKey } from "../../../design/definition";
import type { Schema, SchemaDefinition } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import type { Session } from "../connect/database";
import { configure, searchPathStatement } from "../connect/transaction";
import { inOwnNames, takeOutBridges } from "./bridges";
import { byName, byQualifiedName, type Catalog, compareText, openCatalog } from "./catalog";
import { askColumnDetails, placeColumnDetails } from "./column-details";
import { askColumns, readColumns } from "./columns";
import { indexSuffixes, placeConstraints, readConstraints } from "./constraints";
import { readPolicies, readRules, readStatistics, readTriggers } from "./definitions/attachments";
import { readExtensions, schemasOf } from "./definitions/namespaces";
import { readPublications, readPublicationTables } from "./definitions/publications";
import { readPartitions, readViews } from "./definitions/relations";
import { readAggregates, readCasts, readFunctions, readOperatorClasses, readOperators } from "./definitions/routines";
import { readConfigurations, readDictionaries } from "./definitions/text-search";
import { readCollations, readComposites, readDomains, readRanges } from "./definitions/types";
import { readEnums } from "./enums";
import type { Found } from "./found";
import { askIndexes, placeIndexes, readIndexes } from "./indexes";
import type { Privileges } from "./privileges";
import { readPrivileges } from "./privileges";
import { type Relations, readRelations } from "./relations";
import { askSequences, placeSequences } from "./sequences";
import { readDefaultPrivileges, readServer } from "./server";
import { withShadowsApart } from "./shadows";
import { readUses, type Usable } from "./uses";

const DEFINITION_READERS: ((catalog: Catalog, relations: Relations) => Promise<Found[]>)[] = [
  readExtensions,
  readCollations,
  readDictionaries,
  readConfigurations,
  readDomains,
  readComposites,
  readRanges,
  readFunctions,
  readAggregates,
  readOperators,
  readOperatorClasses,
  readCasts,
  readPartitions,
  readViews,
  readStatistics,
  readTriggers,
  readRules,
  readPolicies,
  readPublications,
  readPublicationTables,
];

/**
 * Reads a database's schema with a fixed number of catalog queries, which need no privilege.
 * Call it inside `inTransaction`, whose settings decide how the server prints SQL.
 * System and temporary schemas, the schema `modelwright` and what extensions own are left out.
 * `meanwhile` is called while the server reads its large catalogs.
 */
export async function inspect(session: Session, meanwhile?: () => void): Promise<Schema> {
  await configure(session, { search_path: "public" });
  const schema = withShadowsApart(await readCatalog(session, meanwhile));
  await session.execute(searchPathStatement("transaction"));
  return schema;
}

async function readCatalog(session: Session, meanwhile?: () => void): Promise<Schema> {
  const catalog = await openCatalog(session);
  const asked = Promise.all([
    readRelations(catalog),
    readPrivileges(catalog),
    readConstraints(catalog),
    askColumns(catalog),
    askColumnDetails(catalog),
    askSequences(catalog),
    askIndexes(catalog),
    readDefaultPrivileges(catalog),
    readServer(catalog),
  ]);
  // By the next turn the queries have been sent. The session is not free for another until they are answered.
  await Promise.all([asked, nextTurn().then(meanwhile)]).finally(() => asked);
  const [relations, privileges, constraints, columns, details, sequenceRows, indexRows, defaultPrivileges, server] =
    await asked;
  const bridges = takeOutBridges(catalog, relations);
  await readColumns(catalog, columns, relations, privileges);
  placeColumnDetails(details, relations);
  const sequences = placeSequences(catalog, sequenceRows, relations, privileges);
  const [indexes, enums] = await Promise.all([
    readIndexes(catalog, indexRows, relations, indexSuffixes(constraints)),
    readEnums(catalog, privileges),
  ]);
  const found = await Promise.all([
    schemasOf(catalog),
    sequences.found,
    placeIndexes(indexes),
    placeConstraints(catalog, relations, indexes, constraints),
    ...DEFINITION_READERS.map((read) => read(catalog, relations)),
  ]);

  for (const { oid, table } of relations.values()) if (table) table.access = privileges.accessTo(`pg_class:${oid}`);
  const tables = [...relations.values()].flatMap(({ table }) => table ?? []).sort(byQualifiedName);
  for (const table of tables) {
    table.indexes.sort(byName);
    table.constraints.sort(byName);
  }
  const usable = { relations, enums, indexes, constraints, sequenceColumns: sequences.columns };
  return {
    tables,
    enums: [...enums.values()].sort(byQualifiedName),
    definitions: inOwnNames(await completeDefinitions(catalog, found.flat(), usable, privileges), bridges),
    ...sparse({ defaultPrivileges, bridges }),
    server,
  };
}

async function completeDefinitions(
  catalog: Catalog,
  found: Found[],
  usable: Usable,
  privileges: Privileges,
): Promise<SchemaDefinition[]> {
  const uses = await readUses(catalog, found, usable);
  const ordered = found
    .map((one) => ({ one, rank: DEFINITION_KINDS.indexOf(one.name.kind), key: definitionKey(one.name) }))
    .sort((a, b) => a.rank - b.rank || compareText(a.key, b.key));
  return ordered.map(({ one }) => ({
    ...one.name,
    sql: one.sql,
    ...sparse({
      // An extension brings its own comment, whose wording changes between versions.
      comment: one.name.kind !== "extension" && catalog.commentOn(one.address),
      uses: uses.get(one),
      access: (!one.implied || one.name.kind === "schema") && privileges.accessTo(one.address),
      columns: one.columns,
      details: one.details,
      rule: one.rule,
      usedBy: one.usedBy,
      restore: one.restore,
      implied: one.implied,
    }),
  }));
}
