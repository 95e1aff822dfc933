import { type Session, sqlState } from "../connect/database";
import { executeAll, tentatively } from "../connect/transaction";
import type { Rendering, Sample } from "../plan/samples/sample";

/**
 * Each pass runs in a block that is undone by the error at its end. The server may respell its own output
 * (a varchar `IN (…)` does), so passes repeat until the text stands still.
 */
const RENDER = `
CREATE FUNCTION pg_temp.modelwright_render(sample json) RETURNS json LANGUAGE plpgsql AS $$
DECLARE
  given text := sample->>'text';
  rendered text;
BEGIN
  FOR pass IN 1..4 LOOP
    BEGIN
      EXECUTE (sample->>'before') || given || (sample->>'after');
      EXECUTE sample->>'read' INTO rendered;
      RAISE SQLSTATE 'MW000';
    EXCEPTION
      WHEN SQLSTATE 'MW000' THEN NULL;
      WHEN lock_not_available THEN RAISE;
      WHEN OTHERS THEN
        EXIT WHEN pass > 1;
        RETURN json_build_object('error', SQLERRM, 'state', SQLSTATE);
    END;
    EXIT WHEN rendered = given;
    given := rendered;
    EXIT WHEN sample->>'once' IS NOT NULL;
  END LOOP;
  RETURN json_build_object('text', given);
END $$`;

/** A read-only transaction, and a role without TEMPORARY. */
const NO_TEMPORARY_OBJECTS = ["25006", "42501"];

/** Runs statements that make temporary objects, and tells whether it could. Call it in a transaction. */
export async function makeTemporary(session: Session, statements: string[]): Promise<boolean> {
  if (statements.length === 0) return true;
  try {
    await executeAll(session, ["SAVEPOINT modelwright_temporary", ...statements]);
    return true;
  } catch (error) {
    if (!NO_TEMPORARY_OBJECTS.includes(sqlState(error) ?? "")) throw error;
    await session.execute("ROLLBACK TO SAVEPOINT modelwright_temporary");
    return false;
  }
}

/**
 * Renders all samples in one query and leaves no trace. `prelude` makes temporary objects that they share.
 * It gives nothing where this connection can make none. Call it in a transaction.
 */
export function render(session: Session, prelude: string[], samples: Sample[]): Promise<Rendering[] | undefined> {
  return tentatively(session, async () => {
    if (!(await makeTemporary(session, [RENDER, ...prelude]))) return undefined;
    const rows = await session.query<{ rendering: Rendering }>(
      `SELECT pg_temp.modelwright_render(sample) AS rendering
       FROM json_array_elements($1::text::json) WITH ORDINALITY AS given (sample, place) ORDER BY place`,
      [JSON.stringify(samples)],
    );
    return rows.map((row) => row.rendering);
  });
}
