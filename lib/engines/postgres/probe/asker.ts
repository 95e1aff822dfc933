import { messageOf } from "../../../design/error";
import { codeTokens, isIdentifier, isSymbol, isWord } from "../../../sql/tokens";
import { type Session, sqlState } from "../connect/database";
import { configure, tentatively } from "../connect/transaction";
import type { Sample } from "../plan/samples/sample";
import type { Failure, FailureReader, ServerError } from "./failure";
import { CannotRender, render } from "./render";

export type Reply<Value> = { value: Value; failure?: undefined } | { value?: undefined; failure: Failure };

const ROWS_NOT_ASKED = "the rows were not asked";

/** Volatile, but with no effect beyond their result. */
const HARMLESS = ["gen_random_uuid", "uuidv4", "uuidv7", "uuid_generate_v4", "random", "clock_timestamp"];

/** SQL cannot call one that takes `internal`, and some of those have names that columns have too. */
const VOLATILE = `SELECT DISTINCT proname::text AS name FROM pg_proc
  WHERE provolatile = 'v' AND NOT 'internal'::regtype = ANY (proargtypes)`;

/** Puts questions to the rows: each READ ONLY, within a time limit, and undone with its locks. */
export class Asker {
  private volatile?: Set<string>;

  constructor(
    private readonly session: Session,
    private readonly timeoutMs: number,
    private readonly failures: FailureReader,
    private readonly signal?: AbortSignal,
    private readonly withoutRows = false,
  ) {}

  /** `first` runs before the query. `vetted` is all the SQL in the two that is not ours, where that is not simply the query. */
  async rows<Row>(
    sql: string,
    { first, vetted: text = sql, readsNoRow }: { first?: string; vetted?: string; readsNoRow?: true } = {},
  ): Promise<Reply<Row[]>> {
    this.signal?.throwIfAborted();
    const call = (await this.volatileCalls(text)).find((name) => !HARMLESS.includes(name));
    if (call !== undefined)
      return { failure: { kind: "unchecked", reason: `${call}() is volatile, and a preview does not run it` } };
    try {
      const value = await tentatively(this.session, async () => {
        const limit = String(Math.max(1, Math.round(this.timeoutMs)));
        await configure(this.session, { transaction_read_only: "on", statement_timeout: limit, lock_timeout: limit });
        if (first) await this.session.execute(first);
        return this.session.query<Row>(sql);
      });
      return this.withoutRows && !readsNoRow ? { failure: { kind: "unchecked", reason: ROWS_NOT_ASKED } } : { value };
    } catch (error) {
      this.signal?.throwIfAborted();
      const state = sqlState(error);
      if (state === undefined || /^(08|57P)/.test(state)) throw error;
      return { failure: this.explain({ state, message: messageOf(error), at: placeOf(error, sql) }, text) };
    }
  }

  /** The query gives one number. */
  async count(sql: string): Promise<Reply<number>> {
    const reply = await this.rows<{ count: string | null }>(`SELECT (${sql})::text AS count`);
    return reply.failure ? reply : { value: Number(reply.value[0]?.count ?? 0) };
  }

  /** How the server reads a sample, if it can. */
  async read(sample: Sample): Promise<string | undefined> {
    const [result] = await render(this.session, [], [sample]).catch((error: unknown) =>
      error instanceof CannotRender ? [] : Promise.reject(error),
    );
    return result?.error === undefined ? result?.text : undefined;
  }

  /** Goes by name alone, so one volatile overload counts for all. */
  async volatileCalls(sql: string): Promise<string[]> {
    this.volatile ??= new Set((await this.session.query<{ name: string }>(VOLATILE)).map(({ name }) => name));
    return codeTokens(sql).flatMap((token, place, tokens) => {
      const [before, after] = [tokens[place - 1], tokens[place + 1]];
      // U&"…" can spell any name.
      if (token.kind === "name" && isSymbol(before, "&") && isWord(tokens[place - 2], "u")) return `U&"${token.value}"`;
      // `value.name` calls a function too.
      const mayBeCall = isIdentifier(token) && (isSymbol(after, "(") || isSymbol(before, "."));
      return mayBeCall && this.volatile?.has(token.value) ? token.value : [];
    });
  }

  explain(error: ServerError, sql: string): Failure {
    if (error.state === "57014" || error.state === "55P03")
      return { kind: "unchecked", reason: `it took longer than ${this.timeoutMs / 1000} s` };
    return this.failures.read(error, sql);
  }
}

/** The server counts characters from 1. */
function placeOf(error: unknown, sql: string): string | undefined {
  const position = error instanceof Error && "position" in error ? Number(error.position) : 0;
  return position > 0 ? [...sql].slice(position - 1).join("") : undefined;
}
