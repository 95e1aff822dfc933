import { setImmediate as nextTurn } from "node:timers/promises";
import { codeTokens, isIdentifier, isSymbol, isWord } from "../../../sql/tokens";
import type { Session } from "../connect/database";
import type { Rendering, Sample } from "../plan/samples/sample";
import { type Answer, askAtOnce, type Question, TIMED_OUT } from "./batch";
import type { Failure, FailureReader, ServerError } from "./failure";
import { render } from "./render";

export type Reply<Value> = { value: Value; failure?: undefined } | { value?: undefined; failure: Failure };

/** An unknown function, schema, type or table, or a type's modifier, as when an extension or a host provides them. */
const NOT_IN_STAND_IN = ["42883", "3F000", "42704", "42P01", "42601"];

/** Volatile, but with no effect beyond their result. */
const HARMLESS = ["gen_random_uuid", "uuidv4", "uuidv7", "uuid_generate_v4", "random", "clock_timestamp"];

const UNSETTLED: Failure = { kind: "unchecked", reason: "an earlier step changes these rows first" };

export interface AskerOptions {
  timeoutMs: number;
  signal?: AbortSignal;
  withoutRows?: boolean;
  unsettled?: ReadonlySet<string>;
  failures: FailureReader;
  /** The names of the database's volatile functions. */
  volatile: ReadonlySet<string>;
}

interface Waiting<Asked, Given> {
  asked: Asked;
  resolve(given: Given): void;
  reject(error: unknown): void;
}

/**
 * Puts questions to the rows. Those that are asked side by side go to the server together, so a hundred probes take
 * as many round trips as the longest of them. Nothing else may use the session while a question is open.
 */
export class Asker {
  private readonly questions: Waiting<Question, Answer>[] = [];
  private readonly samples: Waiting<Sample, Rendering | undefined>[] = [];
  private readonly renderings = new Map<string, Promise<Rendering | undefined>>();
  private isAsking = false;

  constructor(
    private readonly session: Session,
    private readonly options: AskerOptions,
  ) {}

  /** `first` runs before the query. `vetted` is all the SQL in the two that is not ours, where that is not simply the query. */
  async rows<Row>(
    query: string,
    {
      vetted: text = query,
      readsNoRow,
      ...question
    }: Omit<Question, "query"> & { vetted?: string; readsNoRow?: true } = {},
  ): Promise<Reply<Row[]>> {
    const call = this.volatileCalls(text).find((name) => !HARMLESS.includes(name));
    if (call !== undefined)
      return { failure: { kind: "unchecked", reason: `${call}() is volatile, and a preview does not run it` } };
    if (this.isUnsettled(query)) return { failure: UNSETTLED };
    const { rows, error } = await this.enqueue(this.questions, { query, ...question });
    if (error) return { failure: this.explain(error, text) };
    if (this.options.withoutRows && !readsNoRow)
      return { failure: { kind: "unchecked", reason: "the rows were not asked" } };
    return { value: rows as Row[] };
  }

  /** The query gives one number. */
  async count(sql: string, options: Pick<Question, "isIncidental"> = {}): Promise<Reply<number>> {
    const reply = await this.rows<{ count: string | null }>(`SELECT (${sql})::text AS count`, options);
    return reply.failure ? reply : { value: Number(reply.value[0]?.count ?? 0) };
  }

  /** What the server makes of a sample. One that it cannot try, for want of temporary objects, is unchecked. */
  async read(sample: Sample): Promise<Reply<string>> {
    if (this.isUnsettled(sample.text)) return { failure: UNSETTLED };
    const key = JSON.stringify(sample);
    const asked = this.renderings.get(key) ?? this.enqueue(this.samples, { ...sample, once: true });
    this.renderings.set(key, asked);
    const result = await asked;
    if (!result) return { failure: { kind: "unchecked", reason: "it takes temporary objects" } };
    if (result.error === undefined) return { value: result.text };
    const error = { state: result.state, message: result.error };
    return { failure: this.explain(error, `${sample.before} ${sample.text}`, true) };
  }

  /** Goes by name alone, so one volatile overload counts for all. */
  volatileCalls(sql: string): string[] {
    return codeTokens(sql).flatMap((token, place, tokens) => {
      const [before, after] = [tokens[place - 1], tokens[place + 1]];
      // U&"…" can spell any name.
      if (token.kind === "name" && isSymbol(before, "&") && isWord(tokens[place - 2], "u")) return `U&"${token.value}"`;
      // `value.name` calls a function too.
      const mayBeCall = isIdentifier(token) && (isSymbol(after, "(") || isSymbol(before, "."));
      return mayBeCall && this.options.volatile.has(token.value) ? token.value : [];
    });
  }

  private isUnsettled(sql: string): boolean {
    const { unsettled } = this.options;
    return (
      unsettled !== undefined && codeTokens(sql).some((token) => isIdentifier(token) && unsettled.has(token.value))
    );
  }

  private explain(error: ServerError, sql: string, isSample = false): Failure {
    if (error.state === TIMED_OUT || error.state === "55P03")
      return { kind: "unchecked", reason: `it took longer than ${this.options.timeoutMs / 1000} s` };
    if (this.options.withoutRows && NOT_IN_STAND_IN.includes(error.state ?? ""))
      return { kind: "unchecked", reason: `it may need what only the real database has (${error.message})` };
    return this.options.failures.read(error, sql, isSample);
  }

  private enqueue<Asked, Given>(queue: Waiting<Asked, Given>[], asked: Asked): Promise<Given> {
    return new Promise((resolve, reject) => {
      queue.push({ asked, resolve, reject });
      if (!this.isAsking) void this.askAll();
    });
  }

  private async askAll(): Promise<void> {
    const { session, questions, samples } = this;
    const { timeoutMs, signal } = this.options;
    this.isAsking = true;
    try {
      // By the next turn of the event loop, every probe that can go on has put its question.
      for (await nextTurn(); questions.length + samples.length > 0; await nextTurn()) {
        signal?.throwIfAborted();
        if (samples.length > 0) await serve(samples, (asked) => this.render(asked));
        else
          await serve(questions, (asked) =>
            askAtOnce(session, asked, timeoutMs).finally(() => signal?.throwIfAborted()),
          );
      }
    } catch (error) {
      for (const { reject } of [...questions.splice(0), ...samples.splice(0)]) reject(error);
    } finally {
      this.isAsking = false;
    }
  }

  private async render(samples: Sample[]): Promise<(Rendering | undefined)[]> {
    return (await render(this.session, [], samples)) ?? samples.map(() => undefined);
  }
}

/** Those for which `ask` gives nothing stay in the queue. */
async function serve<Asked, Given>(
  queue: Waiting<Asked, Given>[],
  ask: (all: Asked[]) => Promise<Given[]>,
): Promise<void> {
  const given = await ask(queue.map(({ asked }) => asked));
  const served = queue.splice(0, given.length);
  for (const [place, one] of given.entries()) served[place]?.resolve(one);
}
