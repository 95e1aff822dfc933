import { outerTokens } from "../sql/brackets";
import { codeTokens, isIdentifier, isWord } from "../sql/tokens";
import { PUBLIC } from "./access";
import type { Definition } from "./definition";
import { readHead } from "./definition-sql";

export const COMMANDS = ["SELECT", "INSERT", "UPDATE", "DELETE"] as const;
export type Command = (typeof COMMANDS)[number];

/** Whom a CREATE POLICY statement is for, and what for. */
export interface Policy {
  command: Command | "ALL";
  roles: string[];
  /** It only narrows what other policies allow. */
  isRestrictive: boolean;
}

export function readPolicy({ sql }: Pick<Definition, "sql">): Policy {
  const all = outerTokens(codeTokens(readHead("policy", sql)?.tail ?? ""));
  const end = all.findIndex((token) => isWord(token, "using", "with"));
  const tokens = end < 0 ? all : all.slice(0, end);
  const after = (word: string): string | undefined => tokens.find((_, place) => isWord(tokens[place - 1], word))?.value;
  const to = tokens.findIndex((token) => isWord(token, "to"));
  return {
    command: COMMANDS.find((command) => command.toLowerCase() === after("for")) ?? "ALL",
    roles: to < 0 ? [PUBLIC] : tokens.slice(to + 1).flatMap((token) => (isIdentifier(token) ? token.value : [])),
    isRestrictive: after("as") === "restrictive",
  };
}

export function policiesOn(definitions: Definition[], table: { schema: string; name: string }): Definition[] {
  return definitions.filter(
    ({ kind, schema = "public", on }) => kind === "policy" && schema === table.schema && on === table.name,
  );
}
