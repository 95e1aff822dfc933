import { readHead } from "../../../../design/definition-sql";
import type { Schema, SchemaDefinition } from "../../../../schema/schema";
import { outerTokens } from "../../../../sql/brackets";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { codeTokens, isIdentifier, isWord } from "../../../../sql/tokens";
import type { Sample } from "../../connect/render";

export interface DomainParts {
  /** With any COLLATE clause. */
  base: string;
  default?: string;
  notNull: boolean;
  /** By name, each as `CHECK (…)`. */
  checks: Map<string, string>;
}

/** Its result is in the one form that `readDomain` takes apart. */
export function domainSample(definition: SchemaDefinition): Sample {
  // Unnamed checks are named after the domain, so the temporary one has its name.
  const name = `pg_temp.${quoteName(definition.name)}`;
  return {
    before: `CREATE DOMAIN ${name} `,
    text: readHead("domain", definition.sql)?.tail ?? "",
    after: "",
    read: `SELECT concat_ws(' ', 'AS', format_type(t.typbasetype, t.typtypmod),
        'COLLATE ' || nullif(t.typcollation, base.typcollation)::regcollation,
        'DEFAULT (' || pg_get_expr(t.typdefaultbin, 0) || ')', CASE WHEN t.typnotnull THEN 'NOT NULL' END,
        (SELECT string_agg(format('CONSTRAINT %I %s', conname, pg_get_constraintdef(oid)), ' ' ORDER BY conname)
         FROM pg_constraint WHERE contypid = t.oid AND contype = 'c'))
      FROM pg_type t JOIN pg_type base ON base.oid = t.typbasetype
      WHERE t.typnamespace = pg_my_temp_schema() AND t.typtype = 'd'`,
  };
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

/** The clauses of ALTER DOMAIN that lead from one to the other, and the conditions that stored values must then meet. */
export function alterDomain(
  had: DomainParts,
  has: DomainParts,
): { clauses: string[]; checks: string[]; removes: boolean } {
  const dropped = [...had.checks].filter(([name, check]) => has.checks.get(name) !== check);
  const added = [...has.checks].filter(([name, check]) => had.checks.get(name) !== check);
  const setDefault = has.default === undefined ? "DROP DEFAULT" : `SET DEFAULT ${has.default}`;
  return {
    clauses: [
      ...(had.default === has.default ? [] : [setDefault]),
      ...(had.notNull === has.notNull ? [] : [has.notNull ? "SET NOT NULL" : "DROP NOT NULL"]),
      ...dropped.map(([name]) => `DROP CONSTRAINT ${quoteName(name)}`),
      ...added.map(([name, check]) => `ADD CONSTRAINT ${quoteName(name)} ${check}`),
    ],
    checks: [
      ...(has.notNull && !had.notNull ? ["value IS NOT NULL"] : []),
      ...added.map(([, check]) => check.replace(/^CHECK /, "")),
    ],
    removes: dropped.length > added.length,
  };
}
