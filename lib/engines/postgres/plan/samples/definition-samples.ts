import { readHead, type StatementHead } from "../../../../design/definition-sql";
import { qualifiedName, type SchemaDefinition } from "../../../../schema/schema";
import { outerTokens } from "../../../../sql/brackets";
import { readName } from "../../../../sql/mentions";
import { quoteName, quoteText } from "../../../../sql/quote";
import { codeTokens, isWord } from "../../../../sql/tokens";
import { hasConstantBounds, readPartitionParts } from "../parts/partition";
import { splitView } from "../parts/view";
import type { Sample } from "./sample";
import { copyOf, regclass, SAMPLE } from "./sample";

/** A definition as a temporary object, where its kind can be one. `partitionKey` is that of a partition's parent. */
export function definitionSample(definition: SchemaDefinition, partitionKey?: string): Sample | undefined {
  const { kind, sql } = definition;
  const head = readHead(kind, sql);
  if (!head) return undefined;
  switch (kind) {
    case "view":
      return viewSample(head.tail, head.modifiers.includes("recursive") ? definition.name : undefined);
    case "materializedView":
      return viewSample(`AS ${splitView(head.tail).query}`);
    case "function":
    case "procedure":
      return {
        before: `CREATE ${kind} pg_temp.${SAMPLE}`,
        text: head.tail,
        after: "",
        read: `SELECT substring(pg_get_functiondef(oid) FROM '(\\(.*)$') FROM pg_proc
          WHERE pronamespace = pg_my_temp_schema() AND proname = '${SAMPLE}'`,
      };
    case "domain":
      return domainSample(definition);
    case "partition":
      return partitionKey === undefined ? undefined : partitionSample(definition, partitionKey);
    default:
      return attachedSample(definition, head);
  }
}

function viewSample(tail: string, recursiveName?: string): Sample {
  const name = recursiveName === undefined ? SAMPLE : quoteName(recursiveName);
  return {
    before: `CREATE TEMP ${recursiveName === undefined ? "" : "RECURSIVE "}VIEW ${name} `,
    text: tail,
    after: "",
    read: `SELECT coalesce('WITH (' || (SELECT string_agg(setting, ', ' ORDER BY setting) FROM unnest(reloptions) setting) || ') ', '')
      || 'AS ' || ${viewQuery("oid")} FROM pg_class WHERE oid = ${regclass(name)}`,
    ...(recursiveName !== undefined && { once: true }),
  };
}

export function viewQuery(oid: string): string {
  return `btrim(pg_get_viewdef(${oid}), ' ;')`;
}

function partitionSample(definition: SchemaDefinition, key: string): Sample | undefined {
  const partition = readPartitionParts(definition);
  if (!partition || !hasConstantBounds(partition.bounds)) return undefined;
  const parent = `pg_temp.${quoteName(partition.parent.name)}`;
  return {
    before: `${copyOf(partition.parent)} PARTITION BY ${key}; CREATE TEMP TABLE ${SAMPLE} PARTITION OF ${parent} `,
    text: partition.bounds,
    after: "",
    read: `SELECT concat_ws(' ', pg_get_expr(relpartbound, oid), 'PARTITION BY ' || pg_get_partkeydef(oid))
      FROM pg_class WHERE oid = ${regclass(SAMPLE)}`,
    once: true,
  };
}

/** A trigger, rule, policy, index or constraint, put on a temporary copy of its table. */
function attachedSample({ kind, schema, on, name }: SchemaDefinition, head: StatementHead): Sample | undefined {
  if (on === undefined) return undefined;
  const copy = `pg_temp.${quoteName(on)}`;
  const relation = regclass(quoteName(on));
  const setUp = copyOf(qualifiedName({ schema, name: on }));
  if (kind === "constraint") {
    return {
      before: `${setUp}; ALTER TABLE ${copy} `,
      text: head.tail,
      after: "",
      read: `SELECT format('ADD CONSTRAINT %I %s', conname, pg_get_constraintdef(oid)) FROM pg_constraint
        WHERE conrelid = ${relation} AND conname = ${quoteText(name)}`,
    };
  }
  const tokens = codeTokens(head.tail);
  const marker = outerTokens(tokens).find((token) => isWord(token, kind === "rule" ? "to" : "on"));
  const place = marker ? tokens.indexOf(marker) + 1 : 0;
  const table = marker && readName(tokens, isWord(tokens[place], "only") ? place + 1 : place);
  if (!marker || !table) return undefined;
  const start = `${setUp}; CREATE ${head.modifiers.join(" ")} ${kind} ${quoteName(name)} `;
  const whole = (read: string): Sample => ({
    before: start,
    text: `${head.tail.slice(0, marker.end)} ${copy} ${head.tail.slice(table.end)}`,
    after: "",
    read,
  });
  // The copy hides the real table, so the server writes its name with no schema, and the text can go round again.
  const afterName = (text: string): string =>
    `substr(${text}, strpos(${text}, ${quoteText(` ${quoteName(name)} `)}) + length(${quoteText(` ${quoteName(name)} `)}))`;
  switch (kind) {
    case "trigger":
      return whole(`SELECT ${afterName("pg_get_triggerdef(oid, true)")} FROM pg_trigger WHERE tgrelid = ${relation}`);
    case "rule":
      return whole(
        `SELECT rtrim(${afterName("pg_get_ruledef(oid, true)")}, ';') FROM pg_rewrite WHERE ev_class = ${relation}`,
      );
    case "index":
      return whole(
        `SELECT ${afterName("pg_get_indexdef(indexrelid, 0, true)")} FROM pg_index WHERE indrelid = ${relation}`,
      );
    case "policy":
      return whole(`SELECT concat_ws(' ', 'ON', ${quoteText(copy)}, 'AS', permissive, 'FOR', cmd,
          'TO', (SELECT string_agg(quote_ident(role), ', ' ORDER BY role) FROM unnest(roles) role),
          'USING (' || qual || ')', 'WITH CHECK (' || with_check || ')')
        FROM pg_policies WHERE schemaname = pg_my_temp_schema()::regnamespace::text`);
    default:
      return undefined;
  }
}

/** Its result is in the one form that `readDomain` takes apart. */
function domainSample(definition: SchemaDefinition): Sample {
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
