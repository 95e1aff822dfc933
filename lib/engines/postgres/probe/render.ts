import { ModelwrightError } from "../../../design/error";
import { type Session, sqlState } from "../connect/database";
import { tentatively } from "../connect/transaction";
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

/** Renders all samples in one query and leaves no trace. `prelude` makes temporary objects that they share. Call it in a transaction. */
export function render(session: Session, prelude: string[], samples: Sample[]): Promise<Rendering[]> {
  return tentatively(session, async () => {
    try {
      for (const statement of [RENDER, ...prelude]) await session.execute(statement);
    } catch (error) {
      throw explainRefusal(error);
    }
    const rows = await session.query<{ rendering: Rendering }>(
      `SELECT pg_temp.modelwright_render(sample) AS rendering
       FROM json_array_elements($1::text::json) WITH ORDINALITY AS given (sample, place) ORDER BY place`,
      [JSON.stringify(samples)],
    );
    return rows.map((row) => row.rendering);
  });
}

/** The server cannot make temporary objects for this role, or at all. */
export class CannotRender extends ModelwrightError {}

function explainRefusal(error: unknown): unknown {
  const need = "The design and the database spell some SQL differently, and comparing it takes temporary objects.";
  switch (sqlState(error)) {
    case "25006":
      return new CannotRender(`${need} This database is read-only (a replica, perhaps): connect to the primary.`);
    case "42501":
      return new CannotRender(`${need} This role may not create them: grant it TEMPORARY on the database.`);
    default:
      return error;
  }
}
