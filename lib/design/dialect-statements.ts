import type { Dialect } from "../sql/dialect";
import { codeTokensIn, tokensIn } from "../sql/dialect-tokens";
import { isIdentifier, isSymbol, isWord, type Token } from "../sql/tokens";
import { type DefinitionKind, type DefinitionName, definitionKindWords } from "./definition";
import { DIALECTS } from "./dialect";

/** What a CREATE statement of SQLite or MySQL makes. Names keep their case, as they do there. */
export function dialectIdentityOf(sql: string, dialect: Dialect): Partial<DefinitionName> {
  const tokens = codeTokensIn(dialect, sql);
  const kinds = DIALECTS[dialect].definitionKinds;
  const startsKind = (token: Token): boolean => isWord(token, "table", "index", ...kinds.map(firstWordOf));
  // ALGORITHM, DEFINER and the like stand before the kind, and a definer's name may be any word.
  const at = tokens.findIndex((token, place) => startsKind(token) && !/^[=@]$/.test(tokens[place - 1]?.value ?? ""));
  const kind = kinds.find((candidate) => isWord(tokens[at], firstWordOf(candidate)));
  if (!kind || !isWord(tokens[0], "create") || tokens.slice(0, at).some((token) => isSymbol(token, ";"))) return {};
  const nameAt = (place: number): string | undefined => {
    const token = tokens[isSymbol(tokens[place + 1], ".") ? place + 2 : place];
    if (!isIdentifier(token) && token?.kind !== "string") return undefined;
    return token.kind === "word" ? sql.slice(token.start, token.end) : token.value;
  };
  const next = at + (kind === "virtualTable" ? 2 : 1);
  const name = nameAt(isWord(tokens[next], "if") && isWord(tokens[next + 1], "not") ? next + 3 : next);
  const on = kind === "trigger" ? nameAt(tokens.findIndex((token) => isWord(token, "on")) + 1) : undefined;
  return name === undefined ? { kind } : { kind, name, on };
}

function firstWordOf(kind: DefinitionKind): string {
  return kind === "virtualTable" ? "virtual" : kind;
}

/** As `statementFault`. A body's statements have their semicolons, and the body ends the statement. */
export function dialectStatementFault(kind: DefinitionKind, sql: string, dialect: Dialect): string | undefined {
  if (tokensIn(dialect, sql).some((token) => token.kind === "broken")) return "a quote or comment is never closed";
  // A kind that the dialect lacks is a problem of its own.
  if (!DIALECTS[dialect].definitionKinds.includes(kind)) return undefined;
  if (dialectIdentityOf(sql, dialect).kind !== kind) return `it does not create a ${definitionKindWords(kind)}`;
  const tokens = codeTokensIn(dialect, sql);
  if (tokens.some((token) => isSymbol(token, "\\"))) return "it holds a backslash outside quotes";
  if (!tokens.some((token) => isSymbol(token, ";"))) return undefined;
  if (kind === "view" || kind === "virtualTable") return "it holds a semicolon";
  const ends = tokens.flatMap((token, place) =>
    isWord(token, "end") && isSymbol(tokens[place - 1], ";") ? place : [],
  );
  // MySQL's blocks nest, and one may end in `END IF` or with its label.
  const isWhole =
    dialect === "sqlite" ? ends[0] === tokens.length - 1 : tokens.slice(-3).some((token) => isWord(token, "end"));
  return isWhole && !isSymbol(tokens.at(-1), ";") ? undefined : "more follows the END of its body";
}
