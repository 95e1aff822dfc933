import type { Gap } from "../../design/design";
import { ModelwrightError } from "../../design/error";
import { type Database, type Session, sqlState } from "../../engines/postgres/connect/database";
import { configure, inTransaction } from "../../engines/postgres/connect/transaction";
import { inspect } from "../../engines/postgres/inspect";
import { readJournal } from "../../engines/postgres/journal/journal";
import type { Schema } from "../../schema/schema";
import { boundIds } from "../../upgrade/match/bindings";
import type { Imported, ImportOptions, SchemaChoice } from "../imported";
import { designOf } from "./design";
import { leftOut } from "./left-out";
import { chooseSchemas, withinSchemas } from "./own-schemas";
import { withHostRevocations } from "./stated-access";

export { designOf } from "./design";

const LOCK_NOT_AVAILABLE = "55P03";

/** A design whose plan against this database is empty. It only reads the catalog, in a read-only transaction. */
export async function importDatabase(
  database: Database,
  name: string,
  { onProgress, schemas: chosen }: ImportOptions = {},
): Promise<Imported> {
  onProgress?.({ stage: "Reading the catalog" });
  const { schema, schemas, skipped, appliedIds } = await database.withSession(async (session) => ({
    ...(await readSchema(session, undefined, chosen)),
    appliedIds: await readAppliedIds(session),
  }));
  // A database also tells where nothing is granted.
  const design = { access: {}, ...designOf(withHostRevocations(schema), name, onProgress), exact: true };
  // An upgrade would otherwise take the tables that the last design had there for deleted ones.
  if (chosen) design.ignore = schemas.flatMap(({ name, isOwn, tables }) => (isOwn || tables === 0 ? [] : `${name}.*`));
  return { design, skipped, schemas, ...(appliedIds.length > 0 && { appliedIds }) };
}

/** A journal that this version cannot read tells nothing, and is no reason to refuse the import. */
async function readAppliedIds(session: Session): Promise<string[]> {
  const journal = await readJournal(session).catch((error: unknown) =>
    error instanceof ModelwrightError ? undefined : Promise.reject(error),
  );
  return journal ? boundIds(journal.bindings) : [];
}

/** The schema, and what the database holds that no design can. */
export function readSchema(
  session: Session,
  lockLimitMs = 10_000,
  chosen?: string[],
): Promise<{ schema: Schema; schemas: SchemaChoice[]; skipped: Gap[] }> {
  return inTransaction(session, "read", async () => {
    await configure(session, { lock_timeout: String(lockLimitMs) });
    const whole = await inspect(session).catch((error: unknown) => {
      // The server opens a table to print its checks, and so waits behind a migration that is under way.
      if (sqlState(error) !== LOCK_NOT_AVAILABLE) throw error;
      throw new ModelwrightError(
        "Another session holds a table locked, as a migration does. Import again when it has finished.",
      );
    });
    const schemas = chooseSchemas(whole, chosen);
    const schema = withinSchemas(whole, schemas);
    return { schema, schemas, skipped: await leftOut(session, schema) };
  });
}
