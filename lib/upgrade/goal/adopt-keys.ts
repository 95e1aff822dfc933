import type { Adoption } from "../../design/adoption";
import { automaticName } from "../../schema/automatic-name";
import { type Rule, rulesOf } from "../../schema/rule";
import { nameKey, primaryKeyOf, type Schema, type Table } from "../../schema/schema";
import { entryOf } from "../answer";

export function ruleNamesIn({ tables }: Schema): Set<string> {
  return new Set(tables.flatMap((table) => rulesOf(table).map(({ name }) => nameKey({ schema: table.schema, name }))));
}

/** The table, with its key's name and the form of its unique rules as the database has them. `names` are all that the design wants. */
export function withKeysOf(had: Table, table: Table, adoptions: Record<string, Adoption>, names: Set<string>): Table {
  const isFree = ({ name }: Rule): boolean => !names.has(nameKey({ schema: table.schema, name }));
  const liveKey = primaryKeyOf(had);
  const spare = rulesOf(had).filter((rule) => rule !== liveKey);
  const rules = rulesOf(table).map((rule): Rule => {
    const { keyName, uniqueForm } = entryOf(adoptions, rule.origin?.id) ?? {};
    if (liveKey && rule === primaryKeyOf(table)) {
      const isUnnamed = keyName && rule.name === automaticName(table.name, [], "pkey");
      return isUnnamed && isFree(liveKey) ? { ...rule, name: liveKey.name } : rule;
    }
    const columns = uniqueForm && plainUniqueKey(rule);
    const alike = spare.filter(
      (other) => columns && plainUniqueKey(other) === columns && (other.name === rule.name || isFree(other)),
    );
    const [standIn] = alike;
    if (!standIn || alike.some((other) => (other.kind === "index") === (rule.kind === "index"))) return rule;
    spare.splice(spare.indexOf(standIn), 1);
    return { ...standIn, origin: rule.origin };
  });
  return {
    ...table,
    indexes: rules.filter((rule) => rule.kind === "index"),
    constraints: rules.filter((rule) => rule.kind !== "index"),
  };
}

/** As one text. Nothing for a rule that says more than that its columns are unique. */
function plainUniqueKey({ origin: _origin, name: _name, ...rule }: Rule): string | undefined {
  if (Object.keys(rule).length !== (rule.kind === "index" ? 3 : 2)) return undefined;
  if (rule.kind !== "index")
    return rule.kind === "unique" || rule.kind === "primaryKey" ? rule.columns.join("\0") : undefined;
  const columns = rule.keys.flatMap((key) => ("column" in key && Object.keys(key).length === 1 ? key.column : []));
  return rule.unique && columns.length === rule.keys.length ? columns.join("\0") : undefined;
}
