// The values of a scope's condition as one line that a person types: `open, "on hold, for now", null`.

type Value = string | number | boolean | null;

export function scopeValuesText(values: Value[]): string {
  const needsQuotes = (value: Value): boolean => typeof value === "string" && /^(null)?$|^\s|\s$|[",\n]/.test(value);
  return values.map((value) => (needsQuotes(value) ? JSON.stringify(value) : String(value))).join(", ");
}

/** `type` is the column's, as SQL. It decides whether `1` and `true` are text. */
export function scopeValuesOf(text: string, type: string): Value[] {
  const items = text.match(/\s*"(?:\\["\\nrt]|[^"\\\p{Cc}])*"\s*(?=,|$)|[^,]+/gu) ?? [];
  return items
    .map((item) => item.trim())
    .filter(Boolean)
    .map((item) => {
      if (item === "null" || /^"(?:\\["\\nrt]|[^"\\\p{Cc}])*"$/u.test(item)) return JSON.parse(item);
      if (/^(bool|tinyint\(1\))/i.test(type) && /^(true|false)$/.test(item)) return item === "true";
      const isNumeric = /^(\w*int(eger)?|real|double|float)\b/i.test(type);
      return isNumeric && String(Number(item)) === item && Number.isFinite(Number(item)) ? Number(item) : item;
    });
}
