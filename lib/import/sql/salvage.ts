import { closingBracket, splitList } from "../../sql/brackets";
import { codeTokens, isSymbol } from "../../sql/tokens";
import type { Failed, Parsed } from "./statements";

/** A column or a constraint. */
interface TablePart {
  sql: string;
  line: number;
  isColumn: boolean;
  /** For a column: `sql` is its name and type, and these follow it. */
  clauses: string[];
}

interface TableParts {
  parts: TablePart[];
  /** The statement with these columns and constraints only. */
  assemble(parts: string[]): string;
}

/**
 * Finds the most of a CREATE TABLE that works, so that one failing default or foreign key does not cost the whole table.
 * `faultOf` tells why a statement would fail.
 */
export async function salvageTable(
  statement: Parsed,
  faultOf: (sql: string) => Promise<string | undefined>,
): Promise<{ sql: string; gaps: Failed[] } | undefined> {
  const table = tableParts(statement);
  if (!table) return undefined;
  const kept = new Map<TablePart, string>();
  const assembled = (): string => table.assemble(table.parts.flatMap((part) => kept.get(part) ?? []));
  const gaps: Failed[] = [];
  const tryAdding = async (part: TablePart, text: string): Promise<void> => {
    const before = kept.get(part);
    kept.set(part, before === undefined ? text : `${before} ${text}`);
    const fault = await faultOf(assembled());
    if (fault === undefined) return;
    if (before === undefined) kept.delete(part);
    else kept.set(part, before);
    const within = { text: before === undefined ? text : part.sql + text, clause: text };
    gaps.push({ file: statement.file, line: part.line, sql: statement.sql, reason: fault, within });
  };
  // A clause may name any column, so the bare columns come first: all at once, for a partition key needs its own.
  const columns = table.parts.filter((part) => part.isColumn);
  for (const column of columns) kept.set(column, column.sql);
  if (await faultOf(assembled())) {
    kept.clear();
    for (const column of columns) await tryAdding(column, column.sql);
  }
  if (kept.size === 0) return undefined;
  const additions = table.parts.flatMap((part) =>
    (part.isColumn ? (kept.has(part) ? part.clauses : []) : [part.sql]).map((text) => ({ part, text })),
  );
  // A foreign key may point at a key of the same table.
  const rank = ({ text }: { text: string }): number => Number(/\breferences\b/i.test(text));
  for (const { part, text } of additions.sort((a, b) => rank(a) - rank(b))) await tryAdding(part, text);
  return { sql: assembled(), gaps };
}

function tableParts({ sql, line, node }: Parsed): TableParts | undefined {
  const elements = "CreateStmt" in node && !node.CreateStmt.partbound ? node.CreateStmt.tableElts : undefined;
  if (!elements) return undefined;
  const tokens = codeTokens(sql);
  const bytes = Buffer.from(sql);
  const parts = splitList(tokens).map((item, place): TablePart => {
    const [start = 0, end] = [item[0]?.start, item.at(-1)?.end];
    const element = elements[place];
    const constraints = element && "ColumnDef" in element ? (element.ColumnDef.constraints ?? []) : [];
    // The parser counts bytes. DEFERRABLE and its like are nodes of their own, but belong to the clause before them.
    const cuts = constraints.flatMap((entry) =>
      "Constraint" in entry && !entry.Constraint.contype?.startsWith("CONSTR_ATTR")
        ? [bytes.toString("utf8", 0, entry.Constraint.location).length]
        : [],
    );
    const [head = "", ...clauses] = [start, ...cuts].map((cut, number) => sql.slice(cut, cuts[number] ?? end));
    return {
      sql: head,
      clauses,
      isColumn: !(element && "Constraint" in element),
      line: line + sql.slice(0, start).split("\n").length - 1,
    };
  });
  const head = sql.slice(0, tokens.find((token) => isSymbol(token, "("))?.end);
  const tail = sql.slice(tokens[closingBracket(tokens)]?.start);
  return { parts, assemble: (kept) => `${head}${kept.join(",\n")}\n${tail}` };
}
