/** A character set or a collation, by the name that the catalog has for it. */
export function charsetName(name: string): string {
  return name.toLowerCase().replace(/^utf8(?=_|$)/, "utf8mb3");
}

export function charsetOf(collation: string): string {
  return collation.replace(/_.*/, "");
}

/** The most bytes that one character takes. */
export function bytesPerCharacter(charset = "utf8mb4"): number {
  if (/^(utf8mb4|utf16|utf32|gb18030)/.test(charset)) return 4;
  if (/^(utf8mb3|ujis|eucjpms)/.test(charset)) return 3;
  return /^(ucs2|big5|sjis|euckr|gb|cp932)/.test(charset) ? 2 : 1;
}
