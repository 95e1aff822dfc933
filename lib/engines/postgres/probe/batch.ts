import { mentionedNames } from "../../../sql/mentions";
import { quoteText } from "../../../sql/quote";
import { codeTokens } from "../../../sql/tokens";
import { type Session, sqlState } from "../connect/database";
import { configure, tentatively } from "../connect/transaction";
import type { ServerError } from "./failure";

export interface Question {
  query: string;
  /** Runs before the query, when nothing can be written any more. */
  first?: string;
  /** Its answer is not worth a lock. */
  isIncidental?: boolean;
}

export type Answer = { rows: unknown[]; error?: undefined } | { rows?: undefined; error: ServerError };

export const TIMED_OUT = "57014";

/** A batch starts no further question once it has taken this share of the limit, so each has the whole limit to itself. */
const HEAD_START = 0.1;

const DENIED = "42501";
/** Lifting FORCE shuts everyone else out of a table, so it is done only for a small one, soon had and soon given back. */
export const UNFORCED = { megabytes: 64, waitMs: 200, limitMs: 2000 };

/**
 * Asks many questions in one statement: each READ ONLY, within the time limit, and undone with its locks.
 * It answers them in order, at least the first, and leaves the rest once it has been slow. Call it in a transaction.
 *
 * A question that forced row security refuses is asked again with FORCE lifted, which a table's owner may do.
 */
export async function askAtOnce(session: Session, questions: Question[], limitMs: number): Promise<Answer[]> {
  const answers = await ask(session, questions, limitMs);
  const denied = questions.flatMap((question, place) =>
    answers[place]?.error?.state === DENIED && !question.isIncidental ? { question, place } : [],
  );
  if (denied.length === 0) return answers;
  const again = denied.map(({ question }) => ({
    ...question,
    unforced: [...mentionedNames(question.query), ...namesInBlock(question.first)],
  }));
  const retried = await ask(session, again, Math.min(limitMs, UNFORCED.limitMs));
  for (const [turn, { place }] of denied.entries()) {
    const answer = retried[turn];
    if (!answer) return answers.slice(0, place);
    // Where the lock or the time did not do, row security is still the reason.
    if (![TIMED_OUT, "55P03", "25006"].includes(answer.error?.state ?? "")) answers[place] = answer;
  }
  return answers;
}

/** The body of a DO statement is one string. */
function namesInBlock(sql = ""): string[] {
  return codeTokens(sql).flatMap(({ kind, value }) => (kind === "string" ? [...mentionedNames(value)] : []));
}

async function ask(
  session: Session,
  questions: (Question & { unforced?: string[] })[],
  limitMs: number,
): Promise<Answer[]> {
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
  return `DECLARE question json; forced regclass; answer json; answers json[] := '{}';
BEGIN
  FOR question IN SELECT json_array_elements(${quoteText(JSON.stringify(questions))}) LOOP
    BEGIN
      IF question->'unforced' IS NOT NULL THEN
        PERFORM set_config('lock_timeout', '${UNFORCED.waitMs}', true);
        FOR forced IN SELECT oid FROM pg_class
          WHERE relforcerowsecurity AND relname = ANY (ARRAY(SELECT json_array_elements_text(question->'unforced'))::name[]) ORDER BY oid
        LOOP
          CONTINUE WHEN NOT (SELECT row_security_active(oid) AND pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = forced);
          CONTINUE WHEN (SELECT sum(pg_table_size(part)) > ${UNFORCED.megabytes * 2 ** 20}
            FROM (SELECT forced UNION SELECT relid FROM pg_partition_tree(forced)) parts (part));
          EXECUTE format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', forced);
        END LOOP;
      END IF;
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
