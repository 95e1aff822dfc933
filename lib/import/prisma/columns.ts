import { enumTypeSql, parseType, typeSql } from "../../design/field-type";
import { cutName } from "../../design/naming";
import { automaticName } from "../../schema/automatic-name";
import type { Column } from "../../schema/schema";
import { sequenceFor } from "../../schema/sequence";
import { sparse } from "../../schema/sparse";
import { quoteText } from "../../sql/quote";
import { attribute, type Blocks, entryNamed, mainArgument, mappedName, qualifiedName, textOf } from "./blocks";
import type { Block, Entry, Value } from "./parse";

const SCALARS = new Map([
  ["String", "text"],
  ["Boolean", "boolean"],
  ["Int", "integer"],
  ["BigInt", "bigint"],
  ["Float", "float"],
  ["Decimal", "numeric(65,30)"],
  ["DateTime", "timestamp(3)"],
  ["Json", "jsonb"],
  ["Bytes", "bytea"],
]);

/** The native types whose names are not PostgreSQL's in lower case. */
const NATIVE: Record<string, string> = { doubleprecision: "float", varbit: "bit varying" };

/** Prisma's client makes these values, so the column has no default. */
const CLIENT_DEFAULTS = ["uuid", "cuid", "ulid", "nanoid"];

/** Nothing where the field's type is neither a scalar nor an enum. */
export function columnOf(blocks: Blocks, table: string, field: Entry): Column | undefined {
  const enumBlock = blocks.enums.get(textOf(field.value) ?? "");
  const element = enumBlock ? enumTypeSql(qualifiedName(enumBlock)) : scalarType(field);
  if (element === undefined) return undefined;
  const column: Column = { name: cutName(mappedName(field)), type: field.arity === "list" ? `${element}[]` : element };
  const given = mainArgument(attribute(field, "default"), "value");
  const sequenceName = automaticName(table, [column.name], "seq");
  return {
    ...column,
    ...sparse({
      // Prisma leaves a list's column nullable, and reads NULL as the empty list.
      notNull: field.arity === "required",
      default: given && defaultSql(given, column.type, enumBlock),
      generation: given?.kind === "call" &&
        given.name === "autoincrement" && {
          kind: "serial" as const,
          sequence: sequenceFor(table, column, { name: sequenceName }),
        },
    }),
  };
}

export function hasClientDefault(field: Entry): boolean {
  const given = mainArgument(attribute(field, "default"), "value");
  return (
    attribute(field, "updatedAt") !== undefined || (given?.kind === "call" && CLIENT_DEFAULTS.includes(given.name))
  );
}

function scalarType({ value, attributes }: Entry): string | undefined {
  if (value?.kind === "call") return value.name === "Unsupported" ? textOf(value.positional[0]) : undefined;
  const usual = SCALARS.get(textOf(value) ?? "");
  const native = attributes.find(({ name }) => name.includes("."));
  if (!usual || !native) return usual && typeSql(parseType(usual), []);
  const name = native.name.replace(/.*\./, "").toLowerCase();
  const modifiers = native.positional.length > 0 ? `(${native.positional.map(textOf).join(",")})` : "";
  return typeSql(parseType((NATIVE[name] ?? name) + modifiers), []);
}

function defaultSql(given: Value, type: string, enumBlock: Block | undefined): string | undefined {
  switch (given.kind) {
    case "call":
      return given.name === "now"
        ? "CURRENT_TIMESTAMP"
        : given.name === "dbgenerated"
          ? textOf(given.positional[0]) || undefined
          : undefined;
    case "list":
      return `ARRAY[${given.items.map((item) => defaultSql(item, type, enumBlock)).join(", ")}]::${type}`;
    case "word": {
      const label = entryNamed(enumBlock, given.text);
      return label ? quoteText(mappedName(label)) : given.text;
    }
    case "string":
      return quoteText(
        type.startsWith("bytea") ? `\\x${Buffer.from(given.text, "base64").toString("hex")}` : given.text,
      );
    case "number":
      return given.text;
    case "object":
      return undefined;
  }
}
