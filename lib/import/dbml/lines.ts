import { cutName } from "../../design/naming";
import type { QualifiedName } from "../../schema/schema";
import { quoteText } from "../../sql/quote";
import type { Check, ColumnLine, End, IndexLine, Reference } from "./document";
import type { Token, Tokens } from "./tokens";

/** One entry between square brackets. Its name is in lower case. */
interface Setting {
  name: string;
  value: Token[];
  reference?: { operator: string; other: End };
}

/** Lists a part of the line that is left out, while the rest of it counts. */
export type Complain = (reason: string) => void;

const OPERATORS = ["<>", "<", ">", "-"];

export function readName(tokens: Tokens): string {
  return cutName(tokens.valueOf("a name", "word", "name"));
}

export function readQualifiedName(tokens: Tokens): QualifiedName {
  const first = readName(tokens);
  return tokens.take(".") ? { schema: first, name: readName(tokens) } : { schema: "public", name: first };
}

export function readColumn(tokens: Tokens, complain: Complain): ColumnLine {
  const column: ColumnLine = { place: tokens.place, name: readName(tokens), type: readType(tokens) };
  // The first versions of DBML had these two without brackets.
  for (const word of ["pk", "unique", "pk"] as const) if (!tokens.isAtLineEnd && tokens.take(word)) column[word] = true;
  for (const setting of readSettings(tokens)) {
    const { name, value, reference } = setting;
    if (name === "pk" || name === "primary key") column.pk = true;
    else if (name === "unique" || name === "increment") column[name] = true;
    else if (name === "not null" || name === "null") column.notNull = name === "not null";
    else if (name === "note") column.note = textOf(setting);
    else if (name === "check") column.checks = [...(column.checks ?? []), { expression: textOf(setting) }];
    else if (name === "default") column.default = defaultSql(value, complain);
    else if (reference) column.references = [...(column.references ?? []), reference];
    else passOver(setting, complain);
  }
  return column;
}

export function readIndex(tokens: Tokens, complain: Complain): IndexLine {
  const readKey = (): IndexLine["keys"][number] => {
    const key = tokens.current.kind === "code" ? { expression: tokens.next().value } : { column: readName(tokens) };
    if (tokens.isAtLineEnd || tokens.take("asc")) return key;
    return tokens.take("desc") ? { ...key, descending: true } : key;
  };
  const index: IndexLine = { place: tokens.place, keys: readOneOrList(tokens, readKey) };
  for (const setting of readSettings(tokens)) {
    const { name } = setting;
    if (name === "pk" || name === "unique") index[name] = true;
    else if (name === "name" || name === "type" || name === "note") index[name] = textOf(setting);
    else passOver(setting, complain);
  }
  return index;
}

export function readCheck(tokens: Tokens): Check {
  const expression = tokens.valueOf("an expression in backticks", "code");
  return { expression, name: settingNamed(readSettings(tokens), "name") };
}

export function readReference(tokens: Tokens): Reference {
  const { place } = tokens;
  const [first, operator, second, settings] = [
    readEnd(tokens),
    readOperator(tokens),
    readEnd(tokens),
    readSettings(tokens),
  ];
  return {
    place,
    ends: [first, second],
    operator,
    onDelete: settingNamed(settings, "delete"),
    onUpdate: settingNamed(settings, "update"),
    inactive: settingNamed(settings, "inactive") !== undefined,
  };
}

/** None, where no square bracket follows. */
export function readSettings(tokens: Tokens): Setting[] {
  const settings: Setting[] = [];
  if (!tokens.take("[")) return settings;
  while (!tokens.take("]")) {
    const words = [tokens.valueOf("a setting", "word")];
    while (tokens.current.kind === "word" && !tokens.current.isFirst) words.push(tokens.next().value);
    const name = words.join(" ").toLowerCase();
    if (!tokens.take(":")) settings.push({ name, value: [] });
    else if (name !== "ref") settings.push({ name, value: readValue(tokens) });
    else settings.push({ name, value: [], reference: { operator: readOperator(tokens), other: readEnd(tokens) } });
    if (!tokens.isAt("]")) tokens.expect(",");
  }
  return settings;
}

export function settingNamed(settings: Setting[], name: string): string | undefined {
  const setting = settings.find((each) => each.name === name);
  return setting && textOf(setting);
}

function readValue(tokens: Tokens): Token[] {
  const value: Token[] = [];
  for (let depth = 0; depth > 0 || !(tokens.isAt(",") || tokens.isAt("]")); ) {
    if (tokens.current.kind === "unclosed" || (value.length > 0 && tokens.isAtLineEnd)) tokens.fail("]");
    depth += Number(tokens.isAt("(") || tokens.isAt("[")) - Number(tokens.isAt(")") || tokens.isAt("]"));
    value.push(tokens.next());
  }
  return value.length > 0 ? value : tokens.fail("a value");
}

function textOf({ value }: Setting): string {
  return value.map((token) => token.value).join(" ");
}

/** With a value, a setting of another name is the author's own metadata. */
function passOver({ name, value }: Setting, complain: Complain): void {
  if (value.length === 0) complain(`DBML has no setting "${name}" here, so it was left out.`);
}

function defaultSql(value: Token[], complain: Complain): string | undefined {
  const [{ kind } = { kind: "" }, second] = value;
  const text = value.map((token) => token.value).join("");
  if (!second && kind === "code") return text;
  if (!second && (kind === "string" || kind === "name")) return quoteText(text);
  if (/^([+-]?\d+(\.\d+)?(e[+-]?\d+)?|true|false)$/i.test(text)) return text.toLowerCase();
  // `state.open` is a label of an enum.
  if (second?.value === "." && value.length % 2 === 1) return quoteText(value.at(-1)?.value ?? "");
  if (!/^null$/i.test(text)) complain("The default was left out. Put text in single quotes, and SQL in backticks.");
  return undefined;
}

function readType(tokens: Tokens): ColumnLine["type"] {
  if (tokens.isAtLineEnd) tokens.fail("a type on the column's line");
  const first = tokens.valueOf("a type", "word", "name");
  const type = tokens.take(".")
    ? { schema: cutName(first), written: tokens.valueOf("a type", "word", "name") }
    : { written: first };
  if (tokens.isAt("(") && !tokens.isAtLineEnd) {
    while (!tokens.take(")")) {
      if (tokens.isAtLineEnd) tokens.fail(")");
      type.written += tokens.textOf(tokens.next());
    }
    type.written += ")";
  }
  // `[]` after a space is an empty list of settings.
  while (tokens.isAt("[") && tokens.touchesPrevious && /^(\d+|\])$/.test(tokens.following.value)) {
    tokens.next();
    if (!tokens.isAt("]")) tokens.next();
    tokens.expect("]");
    type.written += "[]";
  }
  return type;
}

function readOperator(tokens: Tokens): string {
  return OPERATORS.find((operator) => tokens.take(operator)) ?? tokens.fail("one of <, >, - and <>");
}

/** `schema.table.column`, with or without its first parts, and with several columns in brackets. */
function readEnd(tokens: Tokens): End {
  const parts: string[][] = [];
  do parts.push(readOneOrList(tokens, () => readName(tokens)));
  while (parts.length < 3 && tokens.take("."));
  const [columns = [], [name] = [], [schema = "public"] = []] = parts.reverse();
  return { columns, table: name === undefined ? undefined : { schema, name } };
}

function readOneOrList<Item>(tokens: Tokens, read: () => Item): Item[] {
  if (!tokens.take("(")) return [read()];
  const items = [read()];
  while (tokens.take(",")) items.push(read());
  tokens.expect(")");
  return items;
}
