export const INDENT = "  ";
const LINE_WIDTH = 120;

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g;

/** The columns that text takes: two for an East Asian character, and none for a combining mark. */
export function widthOf(text: string): number {
  if (!/[\u0300-\uffff]/.test(text)) return text.length;
  return text.length + (text.match(WIDE)?.length ?? 0) - (text.match(/\p{Mn}/gu)?.length ?? 0);
}

export function fits(line: string): boolean {
  return widthOf(line) <= LINE_WIDTH;
}
