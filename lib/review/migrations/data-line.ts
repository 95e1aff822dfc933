// Migration files write no journal, so each says in a comment which data steps and reference rows a database has had by then.
import { z } from "zod";
import { rowSetSchema } from "../../design/data";
import { ModelwrightError } from "../../design/error";
import { isSame } from "../../design/same";
import type { SourceFile } from "../../import/imported";
import { type DataRecord, noData } from "../../upgrade/data-record";

const START = "-- modelwright data: ";

const lineSchema = z.object({
  /** It counts the folder's lines, since file names sort in another way for each tool. */
  number: z.int(),
  steps: z.array(z.object({ id: z.string(), name: z.string().optional(), digest: z.string() })),
  rows: z.array(
    z.object({
      tableId: z.string(),
      table: z.string(),
      columnIds: z.array(z.string()),
      keys: rowSetSchema,
      digest: z.string(),
    }),
  ),
});
type Line = DataRecord & { number: number };

/** The rows are those of the latest line. The steps are those of all lines, since two branches may each have written one. */
export function dataIn(scripts: SourceFile[]): Line {
  const lines = scripts
    .flatMap(({ path, text }) =>
      text.split(/\r?\n/).flatMap((line) => (line.startsWith(START) ? read(path, line) : [])),
    )
    .sort((one, other) => one.number - other.number);
  return { number: 0, ...noData(), ...lines.at(-1), steps: lines.flatMap(({ steps }) => steps) };
}

/** Nothing where the migration changes neither. */
export function dataLine(before: Line, { steps, rows }: DataRecord = noData()): string {
  const added = steps.filter(({ id, doubt }) => doubt === undefined && before.steps.every((one) => one.id !== id));
  if (added.length === 0 && isSame(before.rows, rows)) return "";
  // drizzle-kit would split a comment that held its breakpoint.
  return `${START}${JSON.stringify({ number: before.number + 1, steps: added, rows }).replaceAll(">", "\\u003e")}\n`;
}

function read(path: string, line: string): Line {
  try {
    return lineSchema.parse(JSON.parse(line.slice(START.length)));
  } catch {
    throw new ModelwrightError(
      `${path} has a line that starts with "${START.trim()}" and cannot be read. It tells which data steps have run, so restore it as it was written.`,
    );
  }
}
