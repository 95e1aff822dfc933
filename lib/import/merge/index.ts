import { definitionKey } from "../../design/definition";
import type { Design } from "../../design/design";
import { DIALECTS, dialectOf } from "../../design/dialect";
import { removeParts } from "../../design/edit/removal";
import { ModelwrightError } from "../../design/error";
import { checkDesign } from "../../design/file";
import { shareUnchanged } from "../../design/same";
import { compile } from "../../schema/compile";
import { nameKey, qualifiedName, type Schema, type Table } from "../../schema/schema";
import { withAccessOf, withoutAccess } from "../database/access";
import type { Detected } from "../files";
import type { SourceKind } from "../kinds";
import { withKnownEnums } from "./enums";
import { idsIn, withKnownIds } from "./ids";
import { overlay } from "./overlay";
import { withPendingRenames } from "./pending-renames";

/** The sources that tell of every view, function and trigger, so that one which they lack is gone. */
const KNOWS_DEFINITIONS: SourceKind[] = ["database", "sql", "design"];

/**
 * The existing design, brought up to an import of the same schema. The import decides the tables. Ids, the layout,
 * former names and answers stay, and so do subclasses and associations that the source has no words for.
 */
export function mergeImport(existing: Design, found: Omit<Detected, "skipped">): Design {
  const { design } = found;
  if (design.dialect !== existing.dialect) {
    const [own, other] = [existing, design].map((one) => DIALECTS[dialectOf(one)].label);
    throw new ModelwrightError(
      `${existing.name} is a design for ${own}, and this source is for ${other}. Import it as a new design, or convert one of the two first.`,
    );
  }
  const merged = mergeStructure(withoutAccess(existing), { ...found, design: withoutAccess(design) });
  const [had, has] = [compile(existing), compile(design)];
  // A source with no word on access or replica identity leaves those of the design.
  const source = design.access ? has : had;
  const [given, identities] = [source, design.exact ? has : had].map(finderIn);
  const tables = compile(merged).tables.map((table) => {
    return {
      ...(given?.(table) ?? table),
      ...qualifiedName(table),
      replicaIdentity: identities?.(table)?.replicaIdentity,
    };
  });
  const whole = withAccessOf(merged, { ...source, tables });
  return shareUnchanged(existing, whole);
}

/** Finds the same table, by its id or else its name. */
function finderIn({ tables }: Schema): (table: Table) => Table | undefined {
  const known = new Map(
    tables.flatMap((table): [string | undefined, Table][] => [
      [table.origin?.id, table],
      [nameKey(table), table],
    ]),
  );
  return (table) => known.get(table.origin?.id) ?? known.get(nameKey(table));
}

function mergeStructure(existing: Design, { design, kind, knowsModels }: Omit<Detected, "skipped">): Design {
  const known = idsIn(existing);
  const imported = withPendingRenames(existing, withKnownIds(existing, withKnownEnums(existing, design)));
  const withRows = (model: Design["models"][number]): typeof model => ({
    ...model,
    rows: model.rows ?? existing.models.find(({ id }) => id === model.id)?.rows,
  });
  const fitted = knowsModels ? { ...existing, models: imported.models.map(withRows) } : overlay(existing, imported);
  const listed = new Set(imported.definitions.map(definitionKey));
  const isUnlisted = (definition: Parameters<typeof definitionKey>[0]): boolean =>
    !listed.has(definitionKey(definition));
  const merged: Design = {
    ...fitted,
    enums: imported.enums,
    definitions: [
      ...imported.definitions,
      ...(KNOWS_DEFINITIONS.includes(kind) ? [] : existing.definitions.filter(isUnlisted)),
    ],
    removedDefinitions: existing.removedDefinitions.filter(isUnlisted),
    ignore: [...new Set([...existing.ignore, ...imported.ignore])],
    formerNames: { ...imported.formerNames, ...fitted.formerNames },
    answers: { ...imported.answers, ...fitted.answers },
    dataSteps: imported.dataSteps ?? existing.dataSteps,
    adopt: imported.adopt,
    gaps: imported.gaps,
    layout: { ...fitted.layout, positions: { ...imported.layout.positions, ...fitted.layout.positions } },
  };
  const kept = idsIn(merged);
  const cleaned = removeParts(
    merged,
    [...known].filter((id) => !kept.has(id)),
  );
  return shareUnchanged(existing, checkDesign(JSON.parse(JSON.stringify(cleaned))));
}
