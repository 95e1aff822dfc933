import { quoteText } from "../../../sql/quote";
import { type Session, sqlState } from "../connect/database";
import { configure, tentatively } from "../connect/transaction";
import type { ServerError } from "./failure";

export interface Question {
  query: string;
  /** Runs before the query, when nothing can be written any more. */
  first?: string;
}

export type Answer = { rows: unknown[]; error?: undefined } | { rows?: undefined; error: ServerError };

export const TIMED_OUT = "57014";

/** A batch starts no further question once it has taken this share of the limit, so each has the whole limit to itself. */
const HEAD_START = 0.1;

/**
 * Asks many questions in one statement: each READ ONLY, within the time limit, and undone with its locks.
 * It answers them in order, at least the first, and leaves the rest once it has been slow. Call it in a transaction.
 */
export async function askAtOnce(session: Session, questions: Question[], limitMs: number): Promise<Answer[]> {
  const limit = String(Math.max(1, Math.round(limitMs * (1 + HEAD_START))));
  try {
    return await tentatively(session, async () => {
      await configure(session, { statement_timeout: limit, lock_timeout: limit });
      await session.execute(`DO ${quoteText(askingBlock(questions, limitMs * HEAD_START))}`);
      const [row] = await session.query<{ answers: Answer[] }>(
        "SELECT current_setting('modelwright.answers')::json AS answers",
      );
      return row?.answers ?? [];
    });
  } catch (error) {
    // The time can also run out between two questions.
    if (sqlState(error) === TIMED_OUT) return [{ error: { state: TIMED_OUT, message: "" } }];
    throw error;
  }
}

/** Each question runs in a block that the error at its end undoes. */
function askingBlock(questions: Question[], headStartMs: number): string {
  return `DECLARE question json; answer json; answers json[] := '{}';
BEGIN
  FOR question IN SELECT json_array_elements(${quoteText(JSON.stringify(questions))}) LOOP
    BEGIN
      PERFORM set_config('transaction_read_only', 'on', true);
      EXECUTE coalesce(question->>'first', '');
      EXECUTE format('SELECT json_build_object(''rows'', coalesce(json_agg(modelwright_answer.*), ''[]'')) FROM (%s) modelwright_answer',
        question->>'query') INTO answer;
      RAISE SQLSTATE 'MW000';
    EXCEPTION
      WHEN SQLSTATE 'MW000' THEN NULL;
      WHEN query_canceled OR assert_failure OR OTHERS THEN
        answer := json_build_object('error', json_build_object('state', SQLSTATE, 'message', SQLERRM));
    END;
    answers := answers || answer;
    EXIT WHEN answer->'error'->>'state' = '${TIMED_OUT}' OR clock_timestamp() > statement_timestamp() + interval '${headStartMs} ms';
  END LOOP;
  PERFORM set_config('modelwright.answers', to_json(answers)::text, true), set_config('statement_timeout', '0', true);
END`;
}
