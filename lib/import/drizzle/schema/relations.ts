import type { QualifiedName } from "../../../schema/schema";
import { isKind, listOf, optionsOf, type Site, type Step, Unreadable, unreadable, type Value } from "../code/value";
import type { Reading } from "./reading";

/** One entry of a `relations()` call. */
export interface Relation {
  name: string;
  many: boolean;
  from: QualifiedName;
  to: QualifiedName;
  /** The far side of a relation has none. */
  columns: string[];
  targetColumns: string[];
  relationName: Value;
  site: Site;
}

export function relationsOf(reading: Reading, { args = [], site }: Step): Relation[] {
  const from = reading.tableOf(args[0])?.table;
  const entries = reading.settled(args[1], { kind: "path", steps: [] });
  if (!from) throw new Unreadable("its table was not imported");
  if (!(entries instanceof Map)) throw unreadable(entries, "its object");
  return [...entries].flatMap(([name, value]) => {
    const [step] = isKind(value, "path") ? value.steps : [];
    const relation = reading.attempt(`The relation ${from.name}.${name}`, step?.site ?? site, (): Relation => {
      const to = reading.tableOf(step?.args?.[0])?.table;
      if (!step || !to) throw unreadable(step ? step.args?.[0] : value, "its target");
      const options = optionsOf(step.args?.[1]);
      const namesOf = (key: string): string[] =>
        listOf(options.get(key) ?? [], `its ${key}`).map((column) => reading.columnOf(column).name);
      const [columns, targetColumns] = [namesOf("fields"), namesOf("references")];
      return {
        name,
        many: step.name === "many",
        from,
        to,
        columns,
        targetColumns,
        relationName: options.get("relationName"),
        site: step.site,
      };
    });
    return relation ?? [];
  });
}
