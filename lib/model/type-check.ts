import type { Column } from "drizzle-orm";
import { type ColumnShape, shapeOf } from "./drizzle";
import { isAbsent, isPlainValue } from "./values";

const WHOLE = /^(tiny|small|medium|big)?(?:int|integer|serial)( unsigned)?$/;
const BITS: Record<string, number> = { tiny: 8, small: 16, medium: 24, usual: 32, big: 64 };

/** Why the column cannot hold the value. Text that the database reads as a value of the type, such as "12", passes. */
export function typeFault(column: Column, value: unknown): string | undefined {
  if (!isPlainValue(value)) return undefined;
  const shape = shapeOf(column);
  if (!shape.isList) return itemFault(shape, value);
  if (!Array.isArray(value)) return "must be a list";
  const items: unknown[] = value.flat(Number.POSITIVE_INFINITY);
  const fault = items.map((item) => (isAbsent(item) ? undefined : itemFault(shape, item))).find(Boolean);
  return fault && `has an item that ${fault}`;
}

function itemFault({ sqlType, valueType, labels }: ColumnShape, value: unknown): string | undefined {
  const text = typeof value === "object" ? "" : String(value).trim();
  const unless = (isFit: boolean, fault: string): string | undefined => (isFit ? undefined : fault);
  if (labels?.length) return unless(labels.includes(String(value)), `must be one of ${labels.join(", ")}`);
  const [whole, size = "usual", unsigned] = WHOLE.exec(sqlType) ?? [];
  if (whole && valueType !== "boolean" && valueType !== "date") {
    if (!/^[+-]?\d+$/.test(text)) return "must be a whole number";
    const fitted = BigInt[unsigned ? "asUintN" : "asIntN"](BITS[size] ?? 0, BigInt(text));
    return unless(fitted === BigInt(text), "is out of range");
  }
  if (valueType === "number" || /^(numeric|decimal)/.test(sqlType))
    return unless(/^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)$/i.test(text), "is not a number");
  if (valueType === "boolean")
    return unless(/^(t(rue)?|f(alse)?|y(es)?|no?|on|off|[01])$/i.test(text), "must be true or false");
  if (valueType === "date") return unless(value instanceof Date && !Number.isNaN(value.getTime()), "must be a date");
  if (sqlType === "uuid") return unless(/^\{?([\da-f]{4}-?){8}\}?$/i.test(text), "must be a UUID");
  if (sqlType === "date") return unless(value instanceof Date || mayBeDay(text), "must be a date");
  if (valueType === "json" || !/^((tiny|medium|long)?text|(var)?char)\b/.test(sqlType)) return undefined;
  if (typeof value === "object") return "must be text";
  const limit = Number(/\d+/.exec(sqlType)?.[0] ?? Number.POSITIVE_INFINITY);
  const isShort = String(value).length <= limit || [...String(value).replace(/ +$/, "")].length <= limit;
  return unless(isShort, `is too long (at most ${limit} character${limit === 1 ? "" : "s"})`);
}

/** PostgreSQL reads many forms, so only a day that no calendar has, and text that is plainly none, are refused. */
function mayBeDay(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return /\d|^(-?infinity|epoch|now|today|tomorrow|yesterday)$/i.test(text);
  return new Date(text).toJSON()?.startsWith(text) === true;
}
