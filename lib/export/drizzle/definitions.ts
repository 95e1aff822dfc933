// drizzle-kit push drops the policies, views and sequences that the tables' file does not declare.
import { readHead } from "../../design/definition-sql";
import type { Dialect } from "../../design/dialect";
import { readSequence } from "../../engines/postgres/plan/parts/sequence";
import type { SchemaDefinition, Table } from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { outerTokens, splitList } from "../../sql/brackets";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { codeTokens, isSymbol, isWord } from "../../sql/tokens";
import { type Call, call, chain, type Expression, object, sqlTemplate, text, texts } from "../typescript/expression";
import { camelName } from "../typescript/identifier";
import type { Names } from "./names";

export function policyRules(names: Names, table: Table): Expression[] {
  return names.compiled.schema.definitions
    .filter(({ kind, on, schema = "public" }) => kind === "policy" && on === table.name && schema === table.schema)
    .map(policyRule);
}

/** A view or a sequence. Nothing for another kind, which drizzle-kit leaves alone. */
export function definitionValue(names: Names, definition: SchemaDefinition): Expression | undefined {
  if (names.dialect !== "postgres") return dialectView(names.dialect, definition);
  const schema = names.schemas.get(definition.schema ?? "public");
  const builder = (name: string): string => (schema ? `${schema}.${name}` : camelName(`pg ${name}`));
  if (definition.kind === "sequence")
    return chain(call(builder("sequence"), text(definition.name), sequenceOptions(definition)));
  if (definition.kind !== "view" && definition.kind !== "materializedView") return undefined;
  const tail = readHead(definition.kind, definition.sql)?.tail ?? "";
  const all = codeTokens(tail);
  const outer = outerTokens(all);
  const start = outer.find((token) => isWord(token, "as"))?.end ?? 0;
  const ending = outer.findLast(
    (token, place) => isWord(token, "with") && place >= outer.length - 4 && isWord(outer.at(-1), "data", "option"),
  );
  const listed = outer.find((token) => isWord(token, "with") && token.start < start);
  const options = (listed ? splitList(all.slice(all.indexOf(listed))) : []).map(([key, , value]) => {
    const given = value?.value ?? "true";
    const literal = /^(true|on|false|off)$/.test(given)
      ? String(/^(true|on)$/.test(given))
      : /^[1-9]\d*$/.test(given)
        ? given
        : text(given);
    return [camelName(key?.value ?? ""), literal];
  });
  if (ending && isWord(outer.at(-1), "option"))
    options.push(["checkOption", text(isWord(outer.at(-3), "local") ? "local" : "cascaded")]);
  return chain(
    call(builder(definition.kind), text(definition.name), object({})),
    options.length > 0 && call("with", object(Object.fromEntries(options))),
    call("as", sqlTemplate(tail.slice(start, ending?.start).trim())),
  );
}

function dialectView(dialect: Dialect, { name, sql }: SchemaDefinition): Expression {
  const outer = outerTokens(codeTokensIn(dialect, sql));
  const start = outer.find((token) => isWord(token, "as"))?.end ?? 0;
  const setting = (method: string, pattern: RegExp): Call | undefined => {
    const [, value] = pattern.exec(sql.slice(0, start)) ?? [];
    return value === undefined ? undefined : call(method, text(value.toLowerCase()));
  };
  const [ending = "", level = "cascaded"] = /\s+with\s+(?:(local|cascaded)\s+)?check\s+option\s*$/i.exec(sql) ?? [];
  return chain(
    call(`${dialect}View`, text(name), object({})),
    setting("algorithm", /\balgorithm\s*=\s*(merge|temptable)/i),
    setting("sqlSecurity", /\bsql\s+security\s+(invoker)/i),
    ending !== "" && call("withCheckOption", text(level.toLowerCase())),
    call("as", sqlTemplate(sql.slice(start, sql.length - ending.length).trim())),
  );
}

function policyRule({ name, sql }: SchemaDefinition): Expression {
  const tokens = outerTokens(codeTokens(sql));
  const after = (word: string): typeof tokens => {
    const place = tokens.findIndex((token) => isWord(token, word));
    return place < 0 ? [] : tokens.slice(place + 1);
  };
  const keyword = (word: string, usual: string): string | undefined => {
    const value = after(word)[0]?.value ?? usual;
    return value === usual ? undefined : text(value);
  };
  const condition = (word: string): Expression | undefined => {
    const [open, close] = after(word);
    return open && sqlTemplate(sql.slice(open.end, close?.start).trim());
  };
  const end = after("to").findIndex((token) => isWord(token, "using", "with"));
  const roles = after("to")
    .slice(0, end < 0 ? undefined : end)
    .flatMap((token) => (isSymbol(token, ",") ? [] : token.value));
  const options = {
    as: keyword("as", "permissive"),
    for: keyword("for", "all"),
    to: roles.length > 0 && texts(roles),
    using: condition("using"),
    withCheck: condition("check"),
  };
  return chain(call("pgPolicy", text(name), object(options)));
}

function sequenceOptions(definition: SchemaDefinition): Expression | false {
  const [given, usual] = [readSequence(definition), sequenceFor("", { name: "", type: "bigint" })];
  const other = (key: "start" | "increment" | "min" | "max" | "cache"): string | false =>
    given[key] !== usual[key] && text(given[key]);
  const options = {
    startWith: other("start"),
    increment: other("increment"),
    minValue: other("min"),
    maxValue: other("max"),
    cache: other("cache"),
    cycle: given.cycle && "true",
  };
  return Object.values(options).some(Boolean) && object(options);
}
