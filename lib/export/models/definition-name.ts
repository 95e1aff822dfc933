import { DEFINITION_KINDS, type DefinitionName } from "../../design/definition";
import { readHead } from "../../design/definition-sql";
import type { Dialect } from "../../design/dialect";
import { identityOf } from "../../design/edit/definitions";
import { splitList } from "../../sql/brackets";
import { readName } from "../../sql/mentions";
import { codeTokens, isSymbol, isWord, type Token } from "../../sql/tokens";

/** What a statement creates, as far as its start tells. For any other, index.ts says it beside the file's name. */
export function definitionNameIn(sql: string, dialect: Dialect): DefinitionName | undefined {
  if (dialect !== "postgres") {
    const { kind, name, on } = identityOf(sql, dialect);
    return kind && name !== undefined ? { kind, name, on } : undefined;
  }
  const kind = DEFINITION_KINDS.find((candidate) => readHead(candidate, sql));
  const head = kind && readHead(kind, sql);
  if (!kind || !head?.name) return undefined;
  const placed = (schema: string | undefined) => (schema === undefined || schema === "public" ? {} : { schema });
  const named = { kind, ...placed(head.name.schema), name: head.name.name };
  const tokens = codeTokens(head.tail);
  if (["function", "procedure", "aggregate"].includes(kind))
    return { ...named, arguments: argumentTypes(head.tail, tokens) || undefined };
  if (!["trigger", "policy", "rule", "index"].includes(kind)) return named;
  const place = tokens.findIndex((token) => isWord(token, kind === "rule" ? "to" : "on")) + 1;
  const table = readName(tokens, isWord(tokens[place], "only") ? place + 1 : place);
  return table && { ...named, ...placed(table.schema), on: table.name };
}

function argumentTypes(text: string, tokens: Token[]): string {
  const types = splitList(tokens).flatMap((all) => {
    const end = all.findIndex((token) => isWord(token, "default") || isSymbol(token, "="));
    const [first, second, ...rest] = all.slice(
      isWord(all[0], "in", "inout", "variadic") ? 1 : 0,
      end < 0 ? undefined : end,
    );
    if (!first || isWord(first, "out")) return [];
    const isNamed = second && second.kind !== "symbol" && !isWord(second, "precision", "varying", "with", "without");
    return text.slice((isNamed ? second : first).start, (rest.at(-1) ?? second ?? first).end);
  });
  return types.join(", ");
}
