import type { Design, DesignEnum } from "../../design/design";
import { removeWhere } from "../../design/edit/revise";
import type { Field } from "../../design/field";
import { newId } from "../../design/id";
import type { Model } from "../../design/model";
import { columnNameOf, tableNameOf } from "../../design/naming";
import { compile } from "../../schema/compile";
import { codeTokensIn } from "../../sql/dialect-tokens";
import { isSymbol, isWord } from "../../sql/tokens";

/**
 * SQLite and MySQL know an enum only as the labels of a column. So where the existing design has an enum,
 * the import's column gets that enum, with the labels that the import has.
 */
export function withKnownEnums(existing: Design, given: Design): Design {
  if (!existing.dialect || existing.enums.length === 0) return given;
  const imported = structuredClone(given);
  const tables = new Map(compile(existing).tables.map((table) => [table.name, table]));
  const found = new Map<DesignEnum, string[]>();
  for (const model of imported.models) {
    for (const field of model.fields) {
      const column = tables.get(tableNameOf(model))?.columns.find(({ name }) => name === columnNameOf(field));
      const labelId = column?.labels?.[0]?.origin?.id;
      const known = labelId === undefined ? undefined : existing.enums.find(({ labels }) => labels[0]?.id === labelId);
      const read = known && labelsOf(field, model, imported);
      // Two columns that shared an enum may have gone different ways. The first keeps it.
      if (!known || !read || (found.get(known) ?? read.labels).join("\0") !== read.labels.join("\0")) continue;
      found.set(known, read.labels);
      field.type = { kind: "enum", enumId: known.id };
      removeWhere(model.constraints, ({ id }) => id === read.checkId);
    }
  }
  const isUsedIn = ({ models }: Design, { id }: DesignEnum): boolean =>
    models.some(({ fields }) => fields.some(({ type }) => type.kind === "enum" && type.enumId === id));
  const kept = existing.enums.flatMap((known) => {
    const labels = found
      .get(known)
      ?.map((name) => known.labels.find((label) => label.name === name) ?? { id: newId(), name });
    // No database can tell of an enum that no column has.
    return labels ? { ...known, labels } : isUsedIn(existing, known) ? [] : known;
  });
  const fresh = imported.enums.filter(
    (type) => !kept.some(({ id }) => id === type.id) && (isUsedIn(imported, type) || !isUsedIn(given, type)),
  );
  return { ...imported, enums: [...kept, ...fresh] };
}

/** Those of its enum, or of a check that is just `column IN ('a', 'b')`. */
function labelsOf(
  field: Field,
  { constraints }: Model,
  { enums, dialect }: Design,
): { labels: string[]; checkId?: string } | undefined {
  const { type } = field;
  if (type.kind === "enum")
    return { labels: enums.find(({ id }) => id === type.enumId)?.labels.map(({ name }) => name) ?? [] };
  for (const rule of dialect === "sqlite" && type.name === "text" ? constraints : []) {
    const [column, word, ...list] = rule.kind === "check" ? codeTokensIn("sqlite", rule.expression) : [];
    const labels = list.flatMap((token) => (token.kind === "string" ? token.value : []));
    const isList = list.every(
      (token) => token.kind === "string" || ["(", ",", ")"].some((mark) => isSymbol(token, mark)),
    );
    if (column?.value.toLowerCase() === columnNameOf(field).toLowerCase() && isWord(word, "in") && isList)
      return { labels, checkId: rule.id };
  }
  return undefined;
}
