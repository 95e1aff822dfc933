/** Replaces the text from `start` up to `end`. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** The edits may come in any order, and must not overlap. A space keeps a new name from running into its neighbour. */
export function applyEdits(sql: string, edits: TextEdit[]): string {
  const join = (left: string, right: string): string =>
    /[\w$\u0080-\uffff]{2}|""|''|``|\w'|&["']/.test(left.slice(-1) + right.slice(0, 1))
      ? `${left} ${right}`
      : left + right;
  return edits
    .toSorted((one, other) => one.start - other.start || one.end - other.end)
    .reduceRight((text, edit) => join(join(text.slice(0, edit.start), edit.text), text.slice(edit.end)), sql);
}
