import { definitionKey } from "../../../design/definition";
import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { checkDesign } from "../../../design/file";
import { isSame } from "../../../design/same";
import { releaseAdoptions } from "../../../schema/adoptions";
import { followRenames } from "../../../schema/renames";
import { rulesOf } from "../../../schema/rule";
import { nameKey, type Schema, type Table } from "../../../schema/schema";
import { designOf } from "../../database/design";
import { changedColumns, renamedColumns } from "./columns";
import { byName, type Comparison, type Difference, projection, stableId } from "./comparison";
import { addedRules, changedKeys, changedRules } from "./rules";
import { changedEnums, changedTables, removedEnums, renamedObjects } from "./tables";

/** Each stage relies on those before it: a rule needs its columns, and a column its table and enum. */
const STAGES = [changedEnums, changedTables, changedColumns, changedKeys, changedRules, addedRules, removedEnums];

/** Far more than the longest chain of edits that each make way for the next. */
const MOST_ROUNDS = 24;

/**
 * The saved design, edited until its export declares what the user's code does. One edit may change more than it was
 * meant to (a key's type is also that of the columns that point at it), so the two are compared anew after each round.
 */
export function withCodeEdits(saved: Design, code: Schema): Design {
  let design = withDefinitions(saved, code);
  let current = projection(design);
  if (isSame([current.has.tables, current.has.enums], [code.tables, code.enums])) return design;
  const original = current.compiled.schema;
  // There are many ways to write one thing in Drizzle. Passed through an export, the code has ours.
  const wants = projection(designOf({ ...code, definitions: [] }, saved.name)).has;
  for (let round = 0; ; round += 1) {
    const comparison = { design, ...current, wants: withDerivedNames(wants, original, current.compiled.schema) };
    const differences = firstDifferences(comparison, code);
    if (!differences[0]) return checkDesign(JSON.parse(JSON.stringify(design)));
    const edited = differences.reduce((result, { edit }) => edit(result), design);
    if (round === MOST_ROUNDS || isSame(edited, design)) {
      throw new ModelwrightError(
        `The code changes ${differences[0].subject} in a way that its models cannot follow, as when it comes from an abstract model, a subclass or a polymorphic association. Undo that in the code, make the change in the design, and export again.`,
      );
    }
    design = followRenames(design, releaseAdoptions(design, edited));
    current = projection(design);
  }
}

function firstDifferences(comparison: Comparison, code: Schema): Difference[] {
  const asWritten = { ...comparison, wants: code };
  const stages = [
    () => renamedObjects(asWritten),
    () => renamedColumns(asWritten),
    ...STAGES.map((stage) => () => stage(comparison)),
  ];
  for (const stage of stages) {
    const differences = stage();
    if (differences.length > 0) return differences;
  }
  return [];
}

/** A derived name follows its table and columns when they are renamed, though the code still has the old one. */
function withDerivedNames(wants: Schema, original: Schema, current: Schema): Schema {
  const originals = new Map(original.tables.map((table) => [table.origin?.id, table]));
  const currents = byName(current.tables);
  const renamed = (table: Table): Table => {
    const now = currents.get(nameKey(table));
    const was = now && originals.get(now.origin?.id);
    if (!now || !was) return table;
    const namesNow = new Map(rulesOf(now).map(({ origin, name }) => [origin?.id, name]));
    const renames = new Map(rulesOf(was).map(({ origin, name }) => [name, namesNow.get(origin?.id) ?? name]));
    const follow = <Rule extends { name: string }>(rule: Rule): Rule => ({
      ...rule,
      name: renames.get(rule.name) ?? rule.name,
    });
    return { ...table, indexes: table.indexes.map(follow), constraints: table.constraints.map(follow) };
  };
  return { ...wants, tables: wants.tables.map(renamed) };
}

/** A view, sequence or policy that is not as an export writes it is the user's, and wins. */
function withDefinitions(design: Design, code: Schema): Design {
  const exported = code.definitions.length > 0 ? projection(design).has.definitions : [];
  const definitions = code.definitions.filter((definition) => !exported.some((other) => isSame(other, definition)));
  const ids = new Map(design.definitions.map((definition) => [definitionKey(definition), definition.id]));
  const written = definitions.map((definition) => {
    const key = definitionKey(definition);
    return { id: ids.get(key) ?? stableId(key), ...definition };
  });
  return {
    ...design,
    definitions: [...design.definitions.filter(({ id }) => !written.some((other) => other.id === id)), ...written],
  };
}
