import { definitionKey, definitionNameSchema } from "../../design/definition";
import { type Design, designSchema } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { isRecord } from "../../design/same";
import { codeNamesOf } from "../../export/models/code-names";
import { STEP_ENDING } from "../../export/models/data";
import type { Declarations, Options } from "../../export/models/declarations";
import { declarationsOf } from "../../export/models/declare";
import { definitionNameIn } from "../../export/models/definition-name";
import { stepOf, withRowIds } from "./data";
import { type DefinitionSource, designOf, fail, type ReadDesign } from "./design";
import { dialectNamedIn } from "./field-type";
import { type Ids, KnownIds } from "./ids";

/** The text of each `.sql` file, by its path from index.ts. */
export type SqlFiles = Map<string, string>;

/** Checks all that the declarations say. With `base`, the parts that it has too get their ids from it, and keep their order. */
export function readDeclarations(declarations: Declarations, sqlFiles: SqlFiles, base?: Design): ReadDesign {
  const { definitions: listed, dataSteps, ...rest } = declarations.settings;
  const steps = stepsOf(dataSteps, sqlFiles);
  const others = new Map([...sqlFiles].filter(([path]) => steps.every(({ file }) => file !== path)));
  const settings = { ...rest, ...(steps.length > 0 && { dataSteps: steps.map(({ step }) => step) }) };
  const found = designOf(
    { ...declarations, settings },
    definitionsOf(listed, others, dialectNamedIn(settings)),
    base && idsOf(base),
  );
  for (const { step, file } of steps) if (file !== undefined) found.names.set(String(step.id), file);
  const checked = designSchema.safeParse(found.design);
  const [issue] = checked.error?.issues ?? [];
  if (!checked.data) return fail({ place: placeOf(found, issue?.path ?? []) }, faultOf(issue));
  const design = checked.data;
  for (const model of design.models)
    if (model.rows) model.rows = withRowIds(model.rows, base?.models.find(({ id }) => id === model.id)?.rows);
  const inOrder = <Part extends { id: string }>(parts: Part[], earlier: Part[] = []): Part[] => {
    const places = new Map(earlier.map(({ id }, place) => [id, place]));
    return parts.toSorted(
      (one, other) => (places.get(one.id) ?? earlier.length) - (places.get(other.id) ?? earlier.length),
    );
  };
  return {
    ...found,
    design: { ...design, models: inOrder(design.models, base?.models), enums: inOrder(design.enums, base?.enums) },
  };
}

/** The file that an entry of `definitions` or `dataSteps` names. */
export function fileOf(entry: unknown): string {
  return String(isRecord(entry) ? (entry.$file ?? Object(entry.sql).$file) : entry);
}

/** Those that index.ts lists, and then the other `.step.sql` files beside it, by name. A fill or a conversion has no file. */
function stepsOf(listed: unknown, sqlFiles: SqlFiles): { step: Options; file?: string }[] {
  const entries: unknown[] = [listed ?? []].flat();
  const unlisted = [...sqlFiles.keys()].filter(
    (file) => file.endsWith(STEP_ENDING) && !file.includes("/") && !entries.some((entry) => fileOf(entry) === file),
  );
  return [...entries, ...unlisted.sort()].map((entry) => {
    if (isRecord(entry) && typeof entry.sql === "string") return { step: entry };
    const file = fileOf(entry);
    const text =
      sqlFiles.get(file) ??
      fail({ place: "register()" }, `The file ${file} is not there. Restore it, or take it out of dataSteps.`);
    return { step: stepOf(entry, file, text), file };
  });
}

/** Those that index.ts lists, and then the other files beside it. */
function definitionsOf(listed: unknown, sqlFiles: SqlFiles, dialect: Dialect): DefinitionSource[] {
  const entries: unknown[] = [listed ?? []].flat();
  const unlisted = [...sqlFiles.keys()].filter(
    (file) => !file.includes("/") && !entries.some((entry) => fileOf(entry) === file),
  );
  return [...entries, ...unlisted.sort()].map((entry) => {
    const file = fileOf(entry);
    const text =
      sqlFiles.get(file) ??
      fail({ place: "register()" }, `The file ${file} is not there. Restore it, or take it out of the definitions.`);
    const sql = text.replace(/;?\s*$/, "");
    const { $file: _, ...given }: Options = isRecord(entry) ? entry : {};
    const options = { ...("kind" in given ? {} : definitionNameIn(sql, dialect)), ...given, sql };
    const name = definitionNameSchema.loose().safeParse(options).data;
    if (!name)
      fail(
        { place: file },
        "Its statement does not show what it creates. Keep one CREATE statement to a file. End the name of a data step in .step.sql, and keep other SQL in another folder.",
      );
    return { file, key: definitionKey(name), options };
  });
}

function idsOf(base: Design): Ids {
  const ids = new KnownIds();
  const own = declarationsOf(base, codeNamesOf(base));
  const definitions = base.definitions.map((each) => ({
    id: each.id,
    file: each.id,
    key: definitionKey(each),
    options: {},
  }));
  designOf({ ...own, settings: { dialect: base.dialect } }, definitions, ids);
  for (const { id, labels } of base.enums)
    ids.assign(
      id,
      labels.map((label) => ({ id: label.id, names: [label.name, ...(base.formerNames[label.id] ?? [])] })),
    );
  ids.isLearning = false;
  return ids;
}

/** That of the innermost part on the path. */
function placeOf({ design, places }: ReadDesign, path: PropertyKey[]): string {
  let [value, place]: [unknown, string] = [design, path[0] === "layout" ? "layout.json" : "register()"];
  for (const key of path) {
    value = Object(value)[key];
    place = places.get(Object(value).id) ?? places.get(String(key)) ?? place;
  }
  return place;
}

function faultOf(issue: { path: PropertyKey[]; message: string; keys?: string[] } | undefined): string {
  if (issue?.keys) return `There is no option ${issue.keys.join(" or ")} here.`;
  return `The option ${String(issue?.path.findLast((key) => typeof key === "string"))} is not valid. ${issue?.message}.`;
}
