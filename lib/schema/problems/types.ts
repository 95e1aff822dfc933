import { definitionKey, definitionKindWords } from "../../design/definition";
import { statementFault } from "../../design/definition-sql";
import { removeLabel } from "../../design/edit/enums";
import { byteLength, MAX_NAME_BYTES } from "../../design/naming";
import { fragmentFault } from "../../sql/fragment";
import { checkGivenName } from "./names";
import { deletion, type Report, repeats } from "./report";

export function checkEnums(report: Report): void {
  for (const { id, name, schema, labels } of report.design.enums) {
    const place = { enumId: id };
    checkGivenName(report, place, name === "" ? "An enum" : `The enum ${name}`, name);
    checkGivenName(report, place, `The schema of the enum ${name}`, schema);
    for (const [label] of repeats(labels, (other) => other.name)) {
      report.error(place, `The enum ${name} has the label '${label.name}' twice.`, {
        label: "Remove the second",
        edit: (design) => removeLabel(design, id, label.id),
      });
    }
    for (const label of report.design.dialect ? [] : labels)
      if (byteLength(label.name) > MAX_NAME_BYTES)
        report.error(place, `The label '${label.name}' of ${name} is longer than ${MAX_NAME_BYTES} bytes. Shorten it.`);
  }
}

export function checkDefinitions(report: Report): void {
  const { definitions, removedDefinitions } = report.design;
  for (const { id, kind, name, sql } of definitions) {
    if (name === "") report.error({ definitionId: id }, `A ${definitionKindWords(kind)} has no name.`);
    report.checkSql(
      { definitionId: id, isInSql: true },
      `The ${definitionKindWords(kind)} ${name}`,
      sql,
      "statement",
      (text, dialect) => statementFault(kind, text, dialect),
    );
  }
  // These two go into DROP statements as SQL.
  for (const definition of [...definitions, ...removedDefinitions]) {
    const sql = definition.kind === "cast" ? definition.name : definition.arguments;
    const place = "id" in definition ? { definitionId: String(definition.id) } : {};
    if (sql && fragmentFault(sql.replaceAll(",", " ")))
      report.error(
        place,
        `The types of the ${definitionKindWords(definition.kind)} ${definition.name} are not a plain list of types.`,
      );
  }
  for (const [{ id, kind, name }] of repeats(definitions, definitionKey))
    report.error(
      { definitionId: id },
      `The ${definitionKindWords(kind)} ${name} is defined twice.`,
      deletion("Delete the second", id),
    );
}
