// Where model files spell a part of a design in a shorter way. What is not here keeps the design's own word and shape.
import { isRecord } from "../../design/same";
import type { Options } from "./declarations";

/** Each direction gives the entries that take the place of the one it is given. */
interface Spelling {
  /** The design's key. */
  key: string;
  write(value: never, part: Options): Options;
  /** By the key in the file. */
  read: Record<string, (value: never) => Options>;
}

export function written(part: Options, spellings: Spelling[]): Options {
  return replaced(part, (key, value) => spellings.find((each) => each.key === key)?.write(value as never, part));
}

export function read(options: Options, spellings: Spelling[]): Options {
  const reader = (key: string) => spellings.find((each) => Object.hasOwn(each.read, key))?.read[key];
  return replaced(options, (key, value) => reader(key)?.(value as never));
}

function replaced(options: Options, replace: (key: string, value: unknown) => Options | undefined): Options {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.flatMap(([key, value]) => Object.entries(replace(key, value) ?? { [key]: value })));
}

function renamed(key: string, ...words: [string, ...string[]]): Spelling {
  return {
    key,
    write: (value) => ({ [words[0]]: value }),
    read: Object.fromEntries(words.map((word) => [word, (value: unknown) => ({ [key]: value })])),
  };
}

function reshaped(key: string, write: (value: never) => unknown, read: (value: never) => unknown): Spelling {
  return { key, write: (value) => ({ [key]: write(value) }), read: { [key]: (value) => ({ [key]: read(value) }) } };
}

function nested(key: string, spellings: Spelling[]): Spelling {
  const inside = (convert: typeof read) => (value: unknown) => (isRecord(value) ? convert(value, spellings) : value);
  return reshaped(key, inside(written), inside(read));
}

function orTrue(options: Options): Options | true {
  return Object.values(options).some((value) => value !== undefined) ? options : true;
}

const columns = renamed("columnIds", "columns");
const uniquenessScope = renamed("scopeIds", "scope");

const validations: Spelling = {
  key: "validations",
  write(list: Options[]) {
    const entries = list.map(({ kind, ...rest }) => [kind, orTrue(written(rest, [uniquenessScope]))]);
    const byKind = Object.fromEntries(entries);
    return Object.keys(byKind).length === list.length ? { validate: byKind } : { validations: list };
  },
  read: {
    validate: (byKind: Options) => ({
      validations: Object.entries(byKind).flatMap(([kind, given]) =>
        given === false ? [] : { kind, ...(isRecord(given) && read(given, [uniquenessScope])) },
      ),
    }),
  },
};

const firstValue: Spelling = {
  key: "default",
  write({ value, expression }: Record<string, string | undefined>, { type }: Options) {
    if (value === undefined) return { defaultSql: expression };
    const name = isRecord(type) && !type.array ? String(type.name) : "";
    if (name === "boolean" && /^(true|false)$/.test(value)) return { default: value === "true" };
    const isNumber =
      /^((tiny|small|medium|big)?int|integer|float|real|double)$/.test(name) &&
      /^-?\d/.test(value) &&
      String(Number(value)) === value;
    return { default: isNumber ? Number(value) : value };
  },
  read: {
    default: (value: unknown) => ({ default: { kind: "value", value } }),
    defaultSql: (expression: string) => ({ default: { kind: "expression", expression } }),
  },
};

const generation: Spelling = {
  key: "generation",
  write({ kind, ...rest }: Options) {
    if (kind !== "expression") return { [String(kind)]: orTrue(rest) };
    return { generated: Object.keys(rest).length === 1 ? rest.expression : rest };
  },
  read: {
    identity: (given: Options | boolean) =>
      given ? { generation: { kind: "identity", ...(given !== true && given) } } : {},
    serial: (given: Options | boolean) =>
      given ? { generation: { kind: "serial", ...(given !== true && given) } } : {},
    generated: (given: Options | string) => ({
      generation: { kind: "expression", ...(isRecord(given) ? given : { expression: given }) },
    }),
  },
};

export const FIELD_SPELLINGS = [renamed("indexed", "index"), firstValue, generation, validations];

const where = reshaped(
  "where",
  (list: { columnId: string; values: unknown[] }[]) =>
    Object.fromEntries(list.map(({ columnId, values }) => [columnId, values.length === 1 ? values[0] : values])),
  (byColumn: Options) => Object.entries(byColumn).map(([columnId, value]) => ({ columnId, values: [value].flat() })),
);

const orderBy = reshaped(
  "orderBy",
  (list: { columnId: string; descending?: boolean }[]) =>
    Object.fromEntries(list.map(({ columnId, descending }) => [columnId, descending ? "desc" : "asc"])),
  (byColumn: Options) =>
    Object.entries(byColumn).map(([columnId, direction]) => ({
      columnId,
      ...(direction !== "asc" && { descending: direction === "desc" || direction }),
    })),
);

export const ASSOCIATION_SPELLINGS = [
  columns,
  renamed("targetColumnIds", "references"),
  renamed("inverseId", "as"),
  renamed("throughId", "through"),
  renamed("sourceId", "source"),
  nested("foreignKey", [renamed("onDeleteColumnIds", "onDeleteColumns")]),
  nested("pair", [renamed("idColumnId", "id"), renamed("typeColumnId", "type")]),
  nested("scope", [where, orderBy]),
];

const key = reshaped(
  "key",
  ({ kind, ...rest }: Options) => {
    const [only, ...more] = Object.values(rest).filter((value) => value !== undefined);
    return kind === "none" ? false : more.length === 0 ? only : written(rest, [columns]);
  },
  (given: unknown) => {
    if (given === false) return { kind: "none" };
    // It only tells TypeScript that each table below an abstract model has a key of its own kind.
    if (given === "own") return undefined;
    const options = isRecord(given)
      ? read(given, [columns])
      : Array.isArray(given)
        ? { columnIds: given }
        : { type: given };
    return { kind: "columnIds" in options ? "columns" : "generated", ...options };
  },
);

export const MODEL_SPELLINGS = [
  key,
  nested("typeColumn", [renamed("columnId", "field")]),
  renamed("inheritsIds", "inherits"),
];

export const INDEX_KEY_SPELLINGS = [renamed("columnId", "column"), renamed("expression", "sql")];

/** The kinds of constraint by their builders, each with the key that its one argument has in a design. */
export const CONSTRAINTS = {
  check: { kind: "check", key: "expression" },
  unique: { kind: "unique", key: "columnIds" },
  exclude: { kind: "exclusion", key: "definition" },
} as const;
