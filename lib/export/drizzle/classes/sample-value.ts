// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are code, with templates of its own.
import type { Field } from "../../../design/field";
import { parseType } from "../../../design/field-type";
import type { Validation } from "../../../design/validation";
import { text } from "../../typescript/expression";
import type { ColumnType } from "../column-types";
import { patternOf } from "./field-members";

/** Text for the types that would refuse any other, by Drizzle's builder. */
const FORMED = new Map([
  ["uuid", '`00000000-0000-4000-8000-${String(n).padStart(12, "0")}`'],
  ["date", "new Date(Date.UTC(2000, 0, n)).toISOString().slice(0, 10)"],
  ["timestamp", "new Date(Date.UTC(2000, 0, n)).toISOString()"],
  ["datetime", "new Date(Date.UTC(2000, 0, n)).toISOString().slice(0, 10)"],
  ["time", '"12:00:00"'],
  ["interval", "`${n} days`"],
  ["inet", '"192.0.2.1"'],
  ["cidr", '"192.0.2.0/24"'],
  ["macaddr", '"02:00:00:00:00:01"'],
  ["macaddr8", '"02:00:00:00:00:00:00:01"'],
]);

/** Shapes of text that formats often ask for. `#` stands for the number. */
const SHAPES = ["user#@example.com", "https://example.com/#", "sample#", "sample-#", "SAMPLE#", "#"];

/** An expression in `n`, a number that differs for each record, whose value passes the field's validations. */
export function sampleValue(key: string, sqlType: string, type: ColumnType, field: Field | undefined): string {
  const rule = <Kind extends Validation["kind"]>(kind: Kind): Extract<Validation, { kind: Kind }> | undefined =>
    field?.validations?.find((each): each is Extract<Validation, { kind: Kind }> => each.kind === kind);
  const { precision, scale = 0, ...parsed } = parseType(sqlType.replace(" unsigned", ""));
  const limit = parsed.limit ?? (type.options?.length as number | undefined);
  const isDecimal = type.builder === "numeric" || type.builder === "decimal";
  const element = (): string => {
    const [included] = rule("inclusion")?.values ?? [];
    if (type.labels) return text(type.labels.find((label) => label === included) ?? type.labels[0] ?? "");
    if (type.value === "boolean") return String(rule("acceptance") !== undefined || included === "true");
    const { min, max } = rule("range") ?? {};
    const whole =
      min === undefined
        ? max !== undefined && Math.floor(max)
        : Math.ceil(min) <= (max ?? Infinity)
          ? Math.ceil(min)
          : min;
    const digits = isDecimal && precision !== undefined ? precision - scale : type.builder === "tinyint" ? 2 : 9;
    const number = String(
      included !== undefined
        ? Number(included)
        : whole !== false
          ? whole
          : digits < 5
            ? `n % ${10 ** Math.max(digits, 0)}`
            : "n",
    );
    if (type.builder === "year") return "2000";
    if (type.value === "number") return number;
    if (type.value === "bigint") return `BigInt(${number})`;
    if (isDecimal) return number.startsWith("n") ? `String(${number})` : text(number);
    if (type.value !== "string") return otherValue(type, sqlType);
    if (included !== undefined) return text(included);
    if (type.builder === "bit") return `"0".repeat(${dimensionsOf(sqlType)})`;
    const format = rule("format");
    const length = type.array ? undefined : rule("length");
    return (
      FORMED.get(type.conversions ? parsed.name : type.builder) ??
      sampleText(
        key,
        format && patternOf(format, key),
        length?.min,
        Math.min(length?.max ?? Infinity, limit ?? Infinity),
      )
    );
  };
  if (!type.array) return element();
  const count = rule("length")?.min ?? 1;
  return count > 1 ? `new Array(${count}).fill(${element()})` : `[${element()}]`;
}

function sampleText(key: string, pattern: RegExp | undefined, min = 0, max = Infinity): string {
  const shape = [`${key} #`, ...SHAPES].find((each) => pattern?.test(each.replace("#", "1")) ?? true) ?? `${key} #`;
  const padded = `\`${shape.replace("#", "${n}")}\`${min > shape.length ? `.padStart(${min}, "x")` : ""}`;
  return max < Math.max(shape.length + 6, min) ? `${padded}.slice(-${max})` : padded;
}

function otherValue({ value }: ColumnType, sqlType: string): string {
  if (value === "Date") return "new Date()";
  if (value === "Uint8Array[]") return "[new Uint8Array([n % 256])]";
  if (value === "Uint8Array") return "new Uint8Array([n % 256])";
  if (value === "number[]") return `new Array(${dimensionsOf(sqlType)}).fill(1)`;
  return value === "unknown" ? "{}" : value.replaceAll("number", "1");
}

function dimensionsOf(sqlType: string): string {
  return /\d+/.exec(sqlType)?.[0] ?? "1";
}
