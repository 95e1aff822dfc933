import { statementFault } from "../design/definition-sql";
import type { Design } from "../design/design";
import { ModelwrightError } from "../design/error";
import { fragmentFault } from "../sql/fragment";
import type { LikelyRename, WayOut } from "./plan";

/** Keeps the way past a blocker in the design, so that it also serves the next database. */
export function answerBlocker(design: Design, wayOut: WayOut, sql: string): Design {
  const text = sql.trim();
  if (wayOut.kind === "redefine") {
    const definitions = design.definitions.map((definition) => {
      if (definition.id !== wayOut.definitionId) return definition;
      const fault = statementFault(definition.kind, text);
      if (fault) throw new ModelwrightError(`That is not one statement for ${definition.name}: ${fault}.`);
      const renamed = Object.entries(wayOut.name ?? {}).filter(([, value]) => value !== undefined);
      return { ...definition, ...Object.fromEntries(renamed), sql: text };
    });
    return { ...design, definitions };
  }
  const fault = fragmentFault(text, design.dialect);
  if (fault) throw new ModelwrightError(`That is not one SQL expression for ${wayOut.target}: ${fault}.`);
  if (wayOut.columnId === undefined)
    throw new ModelwrightError(`${wayOut.target} is not in the design, so the answer can only be given for this once.`);
  const answer =
    wayOut.kind === "fill" ? { fill: text } : { conversion: { from: wayOut.from, to: wayOut.to, expression: text } };
  return {
    ...design,
    answers: { ...design.answers, [wayOut.columnId]: { ...design.answers[wayOut.columnId], ...answer } },
  };
}

/** Records a likely rename as a former name. One without `former` can only be confirmed through `Choices.renames`. */
export function confirmRename(design: Design, { former }: LikelyRename): Design {
  if (!former) return design;
  const earlier = entryOf(design.formerNames, former.id)?.filter((name) => name !== former.name) ?? [];
  return { ...design, formerNames: { ...design.formerNames, [former.id]: [...earlier, former.name] } };
}

/** An id may be any word, `constructor` among them. */
export function entryOf<Value>(record: Record<string, Value> | undefined, id: string | undefined): Value | undefined {
  return record && id !== undefined && Object.hasOwn(record, id) ? record[id] : undefined;
}
