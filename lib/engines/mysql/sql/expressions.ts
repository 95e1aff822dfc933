import { closingBracket } from "../../../sql/brackets";
import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";

import { isIdentifier, isSymbol, type Token } from "../../../sql/tokens";
import { isNumeric, type SqlType } from "./types";

/** Without the brackets that hold all of it. */
export function unbracketed(sql: string): string {
  if (!sql.trimStart().startsWith("(")) return sql.trim();
  const tokens = codeTokensIn("mysql", sql);
  return closingBracket(tokens) === tokens.length - 1
    ? unbracketed(sql.slice(tokens[0]?.end, tokens.at(-1)?.start))
    : sql.trim();
}

/** The `_utf8mb4` that MySQL prints before each text. */
function isIntroducer(token: Token, next: Token | undefined): boolean {
  return token.kind === "word" && token.value.startsWith("_") && next?.kind === "string";
}

/** An expression as the server printed it, without what our session adds by itself. */
export function tidyExpression(sql: string): string {
  const tokens = codeTokensIn("mysql", sql);
  const needless = tokens.filter(
    (token, place) => token.value === "_utf8mb4" && isIntroducer(token, tokens[place + 1]),
  );
  return unbracketed(needless.reduceRight((text, { start, end }) => text.slice(0, start) + text.slice(end), sql));
}

/** Equal for two texts that differ only in spacing, comments, the letter case of names, and the kind of quotes. */
export function tokenKey(sql: string): string {
  if (/^\d+$/.test(sql)) return sql;
  const tokens = codeTokensIn("mysql", unbracketed(sql));
  return tokens
    .filter((token, place) => !isIntroducer(token, tokens[place + 1]))
    .map(({ kind, value }) => (kind === "string" ? JSON.stringify(value) : value.toLowerCase()))
    .join(" ");
}

const NOW = /^(?:current_timestamp|now|localtime|localtimestamp)(?:\s*\(\s*(\d?)\s*\))?$/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** `CURRENT_TIMESTAMP` for any of its names. */
export function asCurrentTimestamp(sql: string): string | undefined {
  const found = NOW.exec(sql);
  return found ? `CURRENT_TIMESTAMP${Number(found[1]) ? `(${found[1]})` : ""}` : undefined;
}

/** The value of SQL that is one text or one number. */
export function literalValue(sql: string): string | undefined {
  if (NUMBER.test(sql)) return sql;
  if (/^'[^'\\]*'$/.test(sql)) return sql.slice(1, -1);
  const [first, ...others] = codeTokensIn("mysql", sql);
  return first?.kind === "string" && others.length === 0 ? first.value : undefined;
}

/** A default that needs no brackets, as a design has it: numbers bare, texts in single quotes, and NULL as none. */
export function normalDefault(sql: string, type: SqlType): string | undefined {
  const word = sql.toLowerCase();
  if (word === "null") return undefined;
  const value = word === "true" ? "1" : word === "false" ? "0" : literalValue(sql);
  if (value === undefined) return asCurrentTimestamp(sql) ?? sql;
  if (type.family === "bit")
    return /^\d+$/.test(sql) || /^(true|false)$/.test(word) ? `b'${BigInt(value).toString(2)}'` : sql;
  if (type.family === "bytes" && value.includes("\0")) {
    // BINARY pads with zeros by itself, and no design holds one in a text.
    const own = type.name === "binary" ? value.replace(/\0+$/, "") : value;
    const hex = Array.from(new TextEncoder().encode(own), (byte) => byte.toString(16).padStart(2, "0")).join("");
    return own.includes("\0") ? `0x${hex}` : QUOTE.mysql.text(own);
  }
  const isBare = (isNumeric(type) || type.name === "year") && NUMBER.test(value);
  return isBare ? value.replace(/^\+/, "").replace(/^(-?)0+(?=\d)/, "$1") : QUOTE.mysql.text(value);
}

/** Equal for two defaults that are known to mean the same without asking a server. */
export function defaultKey(sql: string | undefined, type: SqlType): string | undefined {
  const normal = sql === undefined ? undefined : normalDefault(unbracketed(sql), type);
  if (normal === undefined) return undefined;
  return isNumeric(type) && /^-?\d*\.\d*$/.test(normal) ? normal.replace(/\.?0*$/, "") || "0" : tokenKey(normal);
}

/** Takes the database's own name from before the objects that it holds, so that the SQL also serves under another name. */
export function withoutDatabase(sql: string, database: string | undefined, objects: ReadonlySet<string>): string {
  if (database === undefined || !sql.includes(database)) return sql;
  const tokens = codeTokensIn("mysql", sql);
  const textOf = (token?: Token): string =>
    token?.kind === "name" ? token.value : sql.slice(token?.start, token?.end);
  return tokens.reduceRight((text, token, place) => {
    const [before, dot, object, after] = [tokens[place - 1], ...tokens.slice(place + 1, place + 4)];
    if (!isIdentifier(token) || textOf(token) !== database || !isSymbol(dot, ".") || isSymbol(before, ".")) return text;
    const isQualifier = isSymbol(after, ".") || (objects.has(textOf(object)) && !objects.has(database));
    return isQualifier ? text.slice(0, token.start) + text.slice(object?.start) : text;
  }, sql);
}
