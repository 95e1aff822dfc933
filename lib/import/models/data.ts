import type { ReferenceRow } from "../../design/data";
import { shortHash } from "../../design/naming";
import { isRecord, isSame } from "../../design/same";
import { stepIdOf, stepNameOf } from "../../export/models/data";
import type { Declarations, Options } from "../../export/models/declarations";
import { defaultText } from "./field-type";

/** One step, from its entry in `dataSteps` and the text of its file. */
export function stepOf(entry: unknown, file: string, text: string): Options {
  const { $file: _file, ...given }: Options = isRecord(entry) ? entry : {};
  return { kind: "sql", id: stepIdOf(file), name: stepNameOf(file), ...given, sql: text.trim() };
}

/** `idOf` gives the column of a property. What is no list of rows is left for the design's schema to refuse. */
export function rowsOf(given: unknown, { classes }: Declarations, idOf: (property: string) => unknown): unknown {
  if (!Array.isArray(given) || !given.every(isRecord)) return given;
  const fields = new Map<unknown, Options>(
    classes.flatMap(({ members }) => members.map(({ id, options }) => [id, options])),
  );
  return given.map((row, place) => {
    const entries = Object.entries(row).flatMap(([property, value]) => {
      const id = idOf(property);
      return value === undefined ? [] : [[id, value === null ? null : defaultText(value, fields.get(id) ?? {})]];
    });
    return { id: `r${shortHash(`${place} ${JSON.stringify(row)}`)}`, values: Object.fromEntries(entries) };
  });
}

/** Model files hold no ids, so a row gets that of the earlier one with its values. */
export function withRowIds(rows: ReferenceRow[], earlier: ReferenceRow[] = []): ReferenceRow[] {
  const free = new Set(earlier);
  const twins = rows.map((row) => {
    const twin = [...free].find(({ values }) => isSame(values, row.values));
    if (twin) free.delete(twin);
    return twin;
  });
  const taken = new Set(twins.map((twin) => twin?.id));
  return rows.map((row, place) => twins[place] ?? (taken.has(row.id) ? { ...row, id: `${row.id}-${place}` } : row));
}
