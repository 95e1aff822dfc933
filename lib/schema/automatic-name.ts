import { byteLength, cutName, MAX_NAME_BYTES } from "../design/naming";

/** The name that the server gives an index, constraint or sequence: it shortens the longer of table and columns until all fits. */
export function automaticName(table: string, columns: string[], suffix: string): string {
  const parts = columns.length === 0 ? [table] : [table, columns.join("_")];
  const room = MAX_NAME_BYTES - suffix.length - parts.length;
  let [first = 0, second = 0] = parts.map(byteLength);
  while (first + second > room) {
    if (first > second) first -= 1;
    else second -= 1;
  }
  return [...parts.map((part, place) => cutName(part, place === 0 ? first : second)), suffix].join("_");
}
