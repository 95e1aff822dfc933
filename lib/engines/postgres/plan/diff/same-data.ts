/** What only a compiled or only an inspected schema has. */
const ONE_SIDED = new Set(["origin", "targetIndex", "access"]);

/** Whether two parts of a schema are written the same. It is the quick test, before any that asks what they mean. */
export function isSameData(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return false;
  const [first, second] = [one as Record<string, unknown>, other as Record<string, unknown>];
  for (const key in first) if (!ONE_SIDED.has(key) && !isSameData(first[key], second[key])) return false;
  for (const key in second)
    if (!ONE_SIDED.has(key) && first[key] === undefined && second[key] !== undefined) return false;
  return true;
}
