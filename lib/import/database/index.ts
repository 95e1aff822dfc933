import type { Gap } from "../../design/design";
import type { Database, Session } from "../../postgres/database";
import { inspect } from "../../postgres/inspect";
import { inTransaction } from "../../postgres/transaction";
import type { Schema } from "../../schema/schema";
import type { Imported } from "../imported";
import { designOf } from "./design";
import { leftOut } from "./left-out";

export { designOf } from "./design";

/** A design whose plan against this database is empty. It only reads the catalog, in a read-only transaction. */
export async function importDatabase(database: Database, name: string): Promise<Imported> {
  const { schema, skipped } = await database.withSession(readSchema);
  return { design: designOf(schema, name), skipped };
}

/** The schema, and what the database holds that no design can. */
export function readSchema(session: Session): Promise<{ schema: Schema; skipped: Gap[] }> {
  return inTransaction(session, "read", async () => {
    const schema = await inspect(session);
    return { schema, skipped: await leftOut(session, schema) };
  });
}
