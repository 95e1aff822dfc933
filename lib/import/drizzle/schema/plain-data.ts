import { isPrimitive, unreadable, type Value } from "../code/value";

/** A default that is written as a literal. */
export function plainData(value: Value): unknown {
  if (isPrimitive(value)) return typeof value === "bigint" ? Number(value) : value;
  if (Array.isArray(value)) return value.map(plainData);
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, plainData(item)]));
  throw unreadable(value, "its default");
}
