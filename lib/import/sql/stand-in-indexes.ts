import type { IndexElem, IndexStmt } from "libpg-query";
import { indexKeyClause, words } from "../../engines/postgres/clauses";
import type { Session } from "../../engines/postgres/connect/database";
import { keyTextsOf } from "../../engines/postgres/inspect/index-keys";
import { type Index, nameKey, type QualifiedName, type Schema } from "../../schema/schema";
import { sparse } from "../../schema/sparse";
import { closingBracket } from "../../sql/brackets";
import { codeTokens, isSymbol, isWord } from "../../sql/tokens";

interface Original {
  method: string | undefined;
  operatorClasses: (string | undefined)[];
  parameters: Record<string, string>;
}

/**
 * An index whose method or operator class comes from a missing extension is built as a plain b-tree, and gets them back
 * after inspection. So later statements can still rename it, drop it or comment on it.
 */
export class StandInIndexes {
  private readonly originals = new Map<number, Original>();

  constructor(private readonly session: Session) {}

  async create(sql: string, { indexParams = [], accessMethod }: IndexStmt): Promise<void> {
    const elements = indexParams.flatMap((node): IndexElem[] => ("IndexElem" in node ? [node.IndexElem] : []));
    const texts = keyTextsOf(
      sql,
      elements.map(({ name }) => Number(name !== undefined)),
    );
    const keys = elements.map(({ name, ordering, nulls_ordering: nulls }, place) =>
      words(
        indexKeyClause({
          ...(name === undefined ? { expression: texts[place]?.expression ?? "" } : { column: name }),
          collation: texts[place]?.collation,
        }),
        ordering === "SORTBY_DESC" && "DESC",
        nulls !== "SORTBY_NULLS_DEFAULT" && nulls?.replace("SORTBY_NULLS_", "NULLS "),
      ),
    );
    const tokens = codeTokens(sql);
    const head = sql.slice(0, tokens.find((token) => isWord(token, "using") || isSymbol(token, "("))?.start);
    const { rest, parameters } = takeParameters(sql.slice(tokens[closingBracket(tokens)]?.end));
    const before = await this.newestIndex();
    await this.session.execute(`${head} (${keys.join(", ")}) ${rest}`);
    const oid = await this.newestIndex();
    if (oid === before) return;
    this.originals.set(oid, {
      method: accessMethod === "btree" ? undefined : accessMethod,
      operatorClasses: texts.map(({ operatorClass }) => operatorClass?.replace(/^"?public"?\./i, "")),
      parameters,
    });
  }

  async restoreIn(schema: Schema): Promise<void> {
    const built = await this.session.query<QualifiedName & { oid: number }>(
      `SELECT pg_class.oid::int, nspname AS schema, relname AS name FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
       WHERE pg_class.oid = ANY ('{${[...this.originals.keys()].join(",")}}'::oid[])`,
    );
    const originals = new Map(built.map((index) => [nameKey(index), this.originals.get(index.oid)]));
    for (const table of schema.tables) {
      table.indexes = table.indexes.map((index) => {
        const original = originals.get(nameKey({ schema: table.schema, name: index.name }));
        return original ? restored(index, original) : index;
      });
    }
  }

  private async newestIndex(): Promise<number> {
    const [row] = await this.session.query<{ oid: number }>("SELECT max(indexrelid)::int AS oid FROM pg_index");
    return row?.oid ?? 0;
  }
}

function restored(index: Index, { method, operatorClasses, parameters }: Original): Index {
  const keys = index.keys.map((key, place) => ({ ...key, ...sparse({ operatorClass: operatorClasses[place] }) }));
  return { ...index, keys, ...sparse({ method, parameters }) };
}

/** Takes `WITH (...)` out of what follows an index's keys. */
function takeParameters(sql: string): { rest: string; parameters: Record<string, string> } {
  const tokens = codeTokens(sql);
  const start = tokens.findIndex((token, place) => isWord(token, "with") && isSymbol(tokens[place + 1], "("));
  if (start < 0) return { rest: sql, parameters: {} };
  const clause = tokens.slice(start, start + closingBracket(tokens.slice(start)) + 1);
  const entries = clause.flatMap((token, place) =>
    isSymbol(token, "=") ? [[clause[place - 1]?.value, clause[place + 1]?.value]] : [],
  );
  return {
    rest: sql.slice(0, clause[0]?.start) + sql.slice(clause.at(-1)?.end),
    parameters: Object.fromEntries(entries),
  };
}
