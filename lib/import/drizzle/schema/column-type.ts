import { enumTypeSql, parseType, typeSql } from "../../../design/field-type";
import { isPrimitive, optionsOf, type Step, textOf, Unreadable, unreadable, type Value } from "../code/value";
import type { Reading } from "./reading";
import type { Release } from "./release";

export interface DeclaredType {
  /** Of one element, where the column is an array. */
  sql: string;
  isSerial: boolean;
  /** The column's name, where the code gives one. */
  name: string | undefined;
  /** The calls that follow the builder. */
  modifiers: Step[];
}

const SERIALS = new Map(Object.entries({ smallserial: "smallint", serial: "integer", bigserial: "bigint" }));
const PLAIN = new Set(
  "bigint boolean bytea cidr date inet integer json jsonb line macaddr macaddr8 point real smallint text uuid".split(
    " ",
  ),
);

export function declaredType(reading: Reading, steps: Step[]): DeclaredType {
  // An enum and a custom type are first made, and then called like any builder.
  const place = steps.findIndex((step) => reading.enums.has(step) || step.name === "customType") + 1;
  const [maker, builder] = [steps[place - 1], steps[place]];
  if (!builder?.args) throw new Unreadable("it is not a column");
  const [first, second] = builder.args;
  const isNamed = first !== undefined && !(first instanceof Map);
  const options = isNamed ? second : first;
  const found = maker && reading.enums.get(maker);
  const custom = (): string =>
    textOf(reading.settled(optionsOf(maker?.args?.[0]).get("dataType"), options), "its type");
  const written = found ? undefined : maker ? custom() : builtInSql(builder, optionsOf(options), reading.release);
  const serial = SERIALS.get(written ?? "");
  return {
    sql: found ? enumTypeSql(found) : (serial ?? typeSql(parseType(written ?? ""), [])),
    isSerial: serial !== undefined,
    name: (isNamed && textOf(first, "its name")) || undefined,
    modifiers: steps.slice(place + 1),
  };
}

function builtInSql({ name, site }: Step, options: Map<string, Value>, release: Release): string {
  const option = (key: string): string | undefined => {
    const value = options.get(key);
    if (!isPrimitive(value)) throw unreadable(value, `its ${key}`);
    return value === undefined || value === false ? undefined : String(value);
  };
  const sized = (...keys: string[]): string => {
    const given = keys.flatMap((key) => option(key) ?? []);
    return option(keys[0] ?? "") === undefined ? "" : `(${given.join(",")})`;
  };
  if (PLAIN.has(name) || SERIALS.has(name)) return name;
  switch (name) {
    case "doublePrecision":
      return "double precision";
    case "varchar":
    case "char":
      return name + sized("length");
    case "numeric":
    case "decimal":
      return `numeric${sized("precision", "scale")}`;
    case "time":
    case "timestamp":
      return `${name}${sized("precision")}${option("withTimezone") ? " with time zone" : ""}`;
    case "interval":
      return `interval${option("fields") ? ` ${option("fields")}` : ""}${sized("precision")}`;
    case "bit":
    case "vector":
    case "halfvec":
    case "sparsevec":
      return name + sized("dimensions");
    case "geometry":
      // Drizzle writes a point whatever the options say.
      return release === 1 && option("srid") ? `geometry(point,${option("srid")})` : "geometry(point)";
    default:
      throw new Unreadable(`${name} is not a PostgreSQL column type of Drizzle's`, site);
  }
}
