// A column of `sqliteTable` or `mysqlTable`, as drizzle-kit creates it.
import type { Column } from "../../../schema/schema";
import { sparse } from "../../../schema/sparse";
import { outerTokens } from "../../../sql/brackets";
import { QUOTE } from "../../../sql/dialect";
import { codeTokensIn } from "../../../sql/dialect-tokens";
import { isSymbol } from "../../../sql/tokens";
import {
  isKind,
  isPrimitive,
  listOf,
  optionsOf,
  type Step,
  textOf,
  Unreadable,
  unreadable,
  type Value,
} from "../code/value";
import type { DeclaredColumn } from "./column";
import { plainData } from "./plain-data";
import { type Reading, stepNamed } from "./reading";
import { sqlOf } from "./sql";

const MODIFIERS = "notNull primaryKey unique references default defaultNow generatedAlwaysAs";
const OWN_MODIFIERS = { sqlite: "", mysql: "autoincrement onUpdateNow charSet collate" };

const NOW = {
  sqlite: "cast((julianday('now') - 2440587.5)*86400000 as integer)",
  mysql: "now()",
};

type Other = keyof typeof NOW;

/** `named` gives the column's name from the one in the code, if that has one. */
export function dialectColumn(
  reading: Reading,
  dialect: Other,
  steps: Step[],
  named: (given?: string) => Pick<Column, "name" | "origin">,
): DeclaredColumn {
  const place = steps.findIndex(({ name }) => name === "customType") + 1;
  const [maker, builder] = [steps[place - 1], steps[place]];
  if (!builder?.args) throw new Unreadable("it is not a column");
  const [first, second] = builder.args;
  const isNamed = typeof first === "string" || isKind(first, "unknown");
  const options = isNamed ? second : first;
  const written = maker
    ? textOf(reading.settled(optionsOf(maker.args?.[0]).get("dataType"), options), "its type")
    : (dialect === "sqlite" ? sqliteSql : mysqlSql)(builder, options);
  // Drizzle 0.45 has no other way to say these than in a custom type.
  const [, type = "", charset, collation] =
    /^(.*?)(?:\s+(?:character set|charset)\s+(\w+))?(?:\s+collate\s+(\w+))?\s*$/is.exec(written) ?? [];
  const modifiers = steps.slice(place + 1).filter(({ name }) => !name.startsWith("$"));
  const known = `${MODIFIERS} ${OWN_MODIFIERS[dialect]}`.split(" ");
  const strange = modifiers.find(({ name }) => !known.includes(name));
  if (strange) throw new Unreadable(`Drizzle's columns have no ${strange.name}`, strange.site);
  const isSerial = dialect === "mysql" && type === "serial";
  const key = stepNamed(modifiers, "primaryKey");
  const update = stepNamed(modifiers, "onUpdateNow");
  const digits = /\(\d\)$/.exec(type)?.[0] ?? "";
  const word = (name: string): string | undefined => {
    const step = stepNamed(modifiers, name);
    return step && textOf(step.args?.[0], `its ${name}`);
  };
  const column = named((isNamed && textOf(first, "its name")) || undefined);
  return {
    column: {
      ...column,
      type: isSerial ? "bigint unsigned" : /^(enum|set)\(/.test(type) ? type : type.toLowerCase().replace(/, +/g, ","),
      ...sparse({
        notNull: isSerial || stepNamed(modifiers, "notNull", "primaryKey") !== undefined,
        autoIncrement:
          isSerial ||
          stepNamed(modifiers, "autoincrement") !== undefined ||
          optionsOf(key?.args?.[0]).get("autoIncrement") === true,
        onUpdate: update && `CURRENT_TIMESTAMP${digits}`,
        charset: word("charSet") ?? charset,
        collation: word("collate") ?? collation,
      }),
    },
    // SERIAL comes with a unique index that is named as the column is.
    modifiers: isSerial ? [{ name: "unique", args: [column.name], site: builder.site }, ...modifiers] : modifiers,
    isJson: type === "json" || (options instanceof Map && options.get("mode") === "json"),
  };
}

export function addDialectValueSource(
  reading: Reading,
  dialect: Other,
  { column, modifiers, isJson }: DeclaredColumn,
): void {
  const expression = (value: Value): string => unbracketed(dialect, sqlOf(reading, value));
  const [computed, settings] = stepNamed(modifiers, "generatedAlwaysAs")?.args ?? [];
  if (computed !== undefined)
    column.generation = {
      kind: "expression",
      expression: typeof computed === "string" ? computed : expression(computed),
      ...sparse({ virtual: optionsOf(settings).get("mode") !== "stored" }),
    };
  const step = stepNamed(modifiers, "default", "defaultNow");
  const value = step?.args?.[0];
  if (step?.name === "defaultNow") column.default = NOW[dialect];
  else if (isKind(value, "template") || isKind(value, "path")) column.default = expression(value);
  else if (value === undefined || value === null) return;
  else if (isJson) column.default = QUOTE[dialect].text(JSON.stringify(plainData(value)));
  else if (!isPrimitive(value)) throw unreadable(value, "its default");
  else if (typeof value === "string") column.default = QUOTE[dialect].text(value);
  else column.default = String(dialect === "mysql" && typeof value === "boolean" ? Number(value) : value);
}

export function unbracketed(dialect: Other, sql: string): string {
  const outer = outerTokens(codeTokensIn(dialect, sql));
  const isWrapped = outer.length === 2 && isSymbol(outer[0], "(") && isSymbol(outer[1], ")");
  return isWrapped ? sql.slice(outer[0]?.end, outer[1]?.start).trim() : sql;
}

function sqliteSql({ name, site }: Step, given: Value): string {
  if (name === "text") return `text${sized(optionsOf(given), "length")}`;
  if (/^(int|integer|real|blob|numeric)$/.test(name)) return name === "int" ? "integer" : name;
  throw new Unreadable(`${name} is not a SQLite column type of Drizzle's`, site);
}

function mysqlSql({ name, site }: Step, given: Value): string {
  if (name === "mysqlEnum") {
    const labels = listOf(given instanceof Map ? [...given.values()] : given, "its list of labels");
    return `enum(${labels.map((label) => QUOTE.mysql.text(textOf(label, "a label"))).join(",")})`;
  }
  const options = optionsOf(given);
  const sign = options.get("unsigned") === true ? " unsigned" : "";
  if (/^(tiny|small|medium|big)?int$/.test(name)) return name + sign;
  if (/^((tiny|medium|long)?(text|blob)|date|year|json|serial)$/.test(name)) return name;
  if (/^(var)?(char|binary)$/.test(name)) return name + (sized(options, "length") || "(1)");
  if (/^(datetime|timestamp|time)$/.test(name)) return name + sized(options, "fsp").replace("(0)", "");
  if (name === "boolean") return "tinyint(1)";
  const digits = sized(options, "precision", "scale");
  if (name === "decimal") return `decimal${(digits || "(10)").replace(/^\((\d+)\)$/, "($1,0)")}${sign}`;
  if (/^(float|double|real)$/.test(name)) return (name === "real" ? "double" : name) + digits + sign;
  throw new Unreadable(`${name} is not a MySQL column type of Drizzle's`, site);
}

function sized(options: Map<string, Value>, ...keys: string[]): string {
  const given = keys.flatMap((key) => {
    const value = options.get(key);
    if (!isPrimitive(value)) throw unreadable(value, `its ${key}`);
    return value ?? [];
  });
  return options.get(keys[0] ?? "") === undefined ? "" : `(${given.join(",")})`;
}
