// Reference rows and data steps, as model files say them.

import { type DataStep, FILE_STEP } from "../../design/data";
import type { Design } from "../../design/design";
import { parseType } from "../../design/field-type";
import type { Model } from "../../design/model";
import type { Compilation } from "../../schema/compile";
import type { Options } from "./declarations";
import type { CodeNames, References } from "./references";

export const STEP_ENDING = ".step.sql";

/** The text of each `.sql` file, by its name. */
export function sqlFilesOf({ definitions, dataSteps = [] }: Design, names: CodeNames): [path: string, text: string][] {
  const texts = [
    ...definitions.map(({ id, sql }) => ({ id, text: `${sql};\n` })),
    ...dataSteps.flatMap(({ id, kind, sql }) => (kind === "sql" ? { id, text: `${sql}\n` } : [])),
  ];
  return texts.map(({ id, text }) => [names.get(id) ?? "", text]);
}

/** By property. A number or a boolean is written as one, where it reads back as the same text. */
export function writtenRows(model: Model, compiled: Compilation, references: References): Options[] | undefined {
  return model.rows?.map(({ values }) => {
    const entries = Object.entries(values).flatMap(([columnId, text]) => {
      const column = compiled.columnOf(model.id, columnId);
      return column ? [[references.toNames({ columnId }, model).columnId, literalOf(text, column.type)]] : [];
    });
    return Object.fromEntries(entries);
  });
}

/** A step that has only its file's name and text is written as that file alone. */
export function writtenStep(step: DataStep, file: string, references: References): Options {
  const { id, ...said } = references.toNames(step);
  if (said.kind !== "sql") return { id, ...said };
  const { kind: _kind, sql: _sql, name, waypoint } = said;
  const options = {
    ...(id !== stepIdOf(file) && { id }),
    ...(name !== stepNameOf(file) && { name }),
    ...(waypoint && { waypoint }),
  };
  return Object.keys(options).length > 0 ? { sql: { $file: file }, ...options } : { $file: file };
}

/** `010-split-names.step.sql` is the step "Split names". */
export function stepNameOf(file: string): string {
  const words = stemOf(file)
    .replace(/^\d+[-_](?=.)/, "")
    .replace(/[-_]+/g, " ");
  return words.replace(/^./, (first) => first.toUpperCase());
}

export function stepIdOf(file: string): string {
  return `${FILE_STEP}${stemOf(file)
    .replace(/^\d+[-_](?=.)/, "")
    .replace(/[^\w-]/gu, (sign) => `_${sign.codePointAt(0)}`)}`;
}

/** A bundler puts a hash after the ending: `a.step.3f9c.sql`. */
function stemOf(file: string): string {
  return (file.split("/").at(-1) ?? "").replace(/(\.step\b.*)?\.sql$/, "");
}

function literalOf(text: string | null, type: string): unknown {
  const { name, array } = parseType(type);
  if (text === null || array) return text;
  if (name === "boolean" && (text === "true" || text === "false")) return text === "true";
  const isNumber = /^(smallint|integer|bigint|numeric|real|float)$/.test(name) && Number.isFinite(Number(text));
  return isNumber && String(Number(text)) === text ? Number(text) : text;
}
