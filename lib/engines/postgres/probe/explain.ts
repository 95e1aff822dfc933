import { quoteText } from "../../../sql/quote";
import type { Session } from "../connect/database";
import type { Rendering, Sample } from "../plan/samples/sample";
import { askAtOnce, type Question } from "./batch";

const LIMIT_MS = 10_000;

/**
 * What stands in for `render` on a replica, or for a role that may make no temporary object: the server plans each
 * sample's query, and prints its outputs in its own spelling. Such a text is fit only to be compared with another.
 */
export async function explainSamples(session: Session, samples: Sample[]): Promise<Rendering[]> {
  const questions = samples.map(({ query }): Question => {
    const block = `DECLARE plan json; BEGIN
      EXECUTE ${quoteText(`EXPLAIN (VERBOSE, COSTS OFF, FORMAT JSON) ${query}`)} INTO plan;
      PERFORM set_config('modelwright.plan', (plan->0->'Plan')::text, true); END`;
    return query === undefined
      ? { query: "SELECT" }
      : {
          first: `DO ${quoteText(block)}`,
          query: "SELECT current_setting('modelwright.plan') AS text",
          isIncidental: true,
        };
  });
  const renderings: Rendering[] = [];
  while (renderings.length < questions.length) {
    for (const { rows, error } of await askAtOnce(session, questions.slice(renderings.length), LIMIT_MS)) {
      const [{ text } = {}] = (rows ?? []) as { text?: string }[];
      renderings.push(text === undefined ? { error: error?.message ?? "", state: error?.state ?? "" } : { text });
    }
  }
  return renderings;
}
