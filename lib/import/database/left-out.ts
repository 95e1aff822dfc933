import type { Gap } from "../../design/design";
import type { Session } from "../../engines/postgres/connect/database";
import { FIRST_USER_OID } from "../../engines/postgres/inspect/catalog";
import { detailStatements } from "../../engines/postgres/plan/statements/definition";
import type { Schema } from "../../schema/schema";

/** For each kind that a design has no place for, the rows of a catalog that are of it. */
const UNMODELLED = [
  "pg_class WHERE relkind = 'f'",
  "pg_type WHERE typtype = 'b' AND typelem = 0",
  "pg_event_trigger",
  "pg_foreign_server",
];

/** What an import passes over, other than rows and roles. No upgrade touches any of it. */
export async function leftOut(session: Session, schema: Schema): Promise<Gap[]> {
  const objects = await session.query<{ kind: string; name: string }>(
    `SELECT type AS kind, identity AS name
     FROM (${UNMODELLED.map((rows) => `SELECT tableoid AS source, oid FROM ${rows}`).join(" UNION ALL ")}) object,
       pg_identify_object(source, oid, 0)
     WHERE oid >= ${FIRST_USER_OID} AND NOT EXISTS (
       SELECT FROM pg_depend WHERE classid = source AND objid = oid AND deptype IN ('e', 'i') OFFSET 0)
     ORDER BY 1, 2`,
  );
  const additions = schema.definitions.flatMap((definition) =>
    definition.implied ? [] : detailStatements(definition),
  );
  return [
    ...objects.map(({ kind, name }) => ({
      text: `${kind} ${name}`,
      reason: `A design has no place for this ${kind}. Upgrades leave it alone, and do not create it.`,
    })),
    ...additions.map((text) => ({
      text,
      reason: "A definition is the one statement that creates it, so a database built from the design lacks this.",
    })),
  ];
}
