import { expect } from "vitest";
import type { Design } from "../design/design";
import { shortType } from "../design/field-type";
import { checkDesign } from "../design/file";
import { constraintClause, indexClause, words } from "../engines/postgres/clauses";
import type { ImportOptions } from "../import/imported";
import { importRails } from "../import/rails";
import { compile } from "../schema/compile";
import { findProblems } from "../schema/problems";
import { displayName } from "../schema/schema";

/** Imports one file of Ruby, or several by path, and checks that the design is valid and has no errors. */
export async function importRuby(
  source: string | Record<string, string>,
  options: ImportOptions = { target: "postgres" },
) {
  const files = Object.entries(typeof source === "string" ? { "models.rb": source } : source);
  const { design, skipped } = await importRails(
    files.map(([path, text]) => ({ path, text })),
    "test",
    options,
  );
  expect(findProblems(checkDesign(design)).filter(({ severity }) => severity === "error")).toEqual([]);
  return {
    design,
    skipped,
    reasons: skipped.map(({ line, reason }) => `${line}: ${reason}`),
    tables: tableLines(design),
    associations: associationLines(design),
  };
}

/** Imports one file of classes, each given as `Name: body` or `Name < Parent: body` and written on a line of its own. */
export function importClasses(...classes: string[]) {
  const written = classes.map((text) => {
    const [, name, parent = "ActiveRecord::Base", body] = /^(\w+)(?: < (\w+))?:?(.*)/s.exec(text) ?? [];
    return `class ${name} < ${parent}; ${body}; end`;
  });
  return importRuby(written.join("\n"));
}

/** By table: a line for each column, index and constraint. */
function tableLines(design: Design): Record<string, string[]> {
  const entries = compile(design).tables.map((table) => [
    displayName(table),
    [
      ...table.columns.map(({ name, type, notNull, generation, default: given }) =>
        words(name, shortType(type), notNull && "!", given && `= ${given}`, generation?.kind),
      ),
      ...table.indexes.map((index) => words(index.name, index.unique && "UNIQUE", indexClause(index))).sort(),
      ...table.constraints.map((constraint) => `${constraint.name} ${constraintClause(constraint)}`).sort(),
    ],
  ]);
  return Object.fromEntries(entries);
}

/** Such as `Post.author belongsTo User`, and `Post.tags hasManyThrough Tag by taggings, tag`. */
function associationLines({ models }: Design): string[] {
  const names = new Map(
    [...models, ...models.flatMap((model) => model.associations)].map(({ id, name }) => [id, name]),
  );
  const list = (ids: string[]) => ids.map((id) => names.get(id)).join(", ");
  return models.flatMap((model) =>
    model.associations.map((association) =>
      words(
        `${model.name}.${association.name}`,
        association.kind,
        list("targetIds" in association ? association.targetIds : [association.targetId]),
        "inverseId" in association && `by ${list([association.inverseId])}`,
        "throughId" in association && `by ${list([association.throughId, association.sourceId])}`,
      ),
    ),
  );
}
