import { readHead } from "../../../../design/definition-sql";
import type { Schema } from "../../../../schema/schema";
import { closingBracket, outerTokens } from "../../../../sql/brackets";
import { quoteQualified } from "../../../../sql/quote";
import { codeTokens, isIdentifier, isWord } from "../../../../sql/tokens";

export interface DomainParts {
  /** With any COLLATE clause. */
  base: string;
  default?: string;
  notNull: boolean;
  /** It has a check, with a name or without. */
  isChecked: boolean;
  /** By name, each as `CHECK (…)`. */
  checks: Map<string, string>;
}

/** Takes apart the text after a domain's name. */
export function readDomain(tail: string): DomainParts {
  const tokens = outerTokens(codeTokens(tail));
  const starts = tokens.filter(
    (token, place) =>
      isWord(token, "default", "not", "constraint") ||
      (isWord(token, "check") && !isWord(tokens[place - 2], "constraint")),
  );
  const baseStart = isWord(tokens[0], "as") ? tokens[0]?.end : 0;
  const parts: DomainParts = {
    base: tail.slice(baseStart, starts[0]?.start).trim(),
    notNull: false,
    isChecked: tokens.some((token) => isWord(token, "check")),
    checks: new Map(),
  };
  for (const [place, start] of starts.entries()) {
    const from = (offset: number): string => tail.slice(offset, starts[place + 1]?.start).trim();
    const name = tokens[tokens.indexOf(start) + 1];
    if (start.value === "default") parts.default = from(start.end);
    if (start.value === "not") parts.notNull = true;
    if (start.value === "constraint" && isIdentifier(name)) parts.checks.set(name.value, from(name.end));
  }
  return parts;
}

/** Nothing for a type that is no domain of these schemas. */
export function domainOf(type: string, schemas: Schema[]): DomainParts | undefined {
  const domain = schemas
    .flatMap((schema) => schema.definitions)
    .find((definition) => definition.kind === "domain" && quoteQualified(definition) === type);
  return domain && readDomain(readHead("domain", domain.sql)?.tail ?? "");
}

/** The type under a domain, through any number of them. Nothing for a type that is no domain of these schemas. */
export function domainBaseOf(type: string, schemas: Schema[], seen: string[] = []): string | undefined {
  const domain = domainOf(type, schemas);
  if (!domain || seen.includes(type)) return undefined;
  const base = domain.base.replace(/\s+collate\s.*$/is, "");
  return domainBaseOf(base, schemas, [...seen, type]) ?? base;
}

/** Takes `CHECK (…)` apart. */
export function readCheck(check: string): { expression: string; notValid?: true } {
  const tokens = codeTokens(check);
  const end = closingBracket(tokens);
  const notValid = isWord(tokens[end + 2], "valid");
  return { expression: check.slice(tokens[1]?.start, tokens[end]?.end), ...(notValid && { notValid }) };
}
