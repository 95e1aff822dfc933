/** What only a compiled or only an inspected schema has. */
function isOneSided(key: string): boolean {
  return key === "origin" || key === "targetIndex" || key === "access";
}

/** Whether two parts of a schema are written the same. It is the quick test, before any that asks what they mean. */
export function isSameData(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== "object" || typeof other !== "object" || !one || !other) return false;
  if (Array.isArray(one) && Array.isArray(other))
    return one.length === other.length && one.every((item, place) => isSameData(item, other[place]));
  const first = one as Record<string, unknown>;
  const second = other as Record<string, unknown>;
  for (const key in first) if (!isOneSided(key) && !isSameData(first[key], second[key])) return false;
  for (const key in second) if (!isOneSided(key) && first[key] === undefined && second[key] !== undefined) return false;
  return true;
}
