import type { Cell } from "./data";

/** An empty cell is the column's default, so the two values that look like one have words of their own. */
export function cellOf(text: string): Cell {
  return text === "" ? undefined : text === "NULL" ? null : text === '""' ? "" : text;
}

export function cellText(cell: Cell): string {
  return cell === undefined ? "" : cell === null ? "NULL" : cell === "" ? '""' : cell;
}

/** Reads what a spreadsheet copies: tabs between cells, a line to a row, and double quotes around a cell that holds either. */
export function pastedLines(text: string): string[][] {
  const lines: string[][] = [[]];
  const cells = /(?:"((?:[^"]|"")*[\t\n](?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;
  for (const [, quoted, plain = "", end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cells)) {
    lines.at(-1)?.push(quoted?.replaceAll('""', '"') ?? plain);
    if (end === "") break;
    if (end === "\n") lines.push([]);
  }
  return lines;
}
