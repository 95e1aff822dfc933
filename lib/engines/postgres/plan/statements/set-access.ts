import { enumTypeSql } from "../../../../design/field-type";
import { quoteName, quoteQualified } from "../../../../sql/quote";
import { words } from "../../clauses";
import { sequenceOf } from "../parts/sequence";
import type { Secured, SetAccess } from "../steps/access-change";
import { privilegeStatements } from "./access";
import { definitionTarget, grantTarget } from "./definition-target";

export function setAccessStatements({ on, edit, isOwn }: SetAccess): string[] {
  const target = targetOf(on);
  if (edit.kind === "owner") {
    const altered = on.kind === "definition" ? definitionTarget(on.definition) : target;
    return [`ALTER ${altered} OWNER TO ${quoteName(edit.to)}`];
  }
  const statements =
    edit.kind === "grant"
      ? privilegeStatements("GRANT", edit.grants, target)
      : [
          ...privilegeStatements("REVOKE GRANT OPTION FOR", edit.options, target),
          ...privilegeStatements("REVOKE", edit.grants, target),
          ...privilegeStatements("GRANT", edit.kept, target),
        ];
  if (on.kind !== "defaults") return statements;
  const { creator, schema } = on.defaults;
  const head = words(
    "ALTER DEFAULT PRIVILEGES",
    creator !== undefined && !isOwn && `FOR ROLE ${quoteName(creator)}`,
    schema !== undefined && `IN SCHEMA ${quoteName(schema)}`,
  );
  return statements.map((statement) => `${head} ${statement}`);
}

function targetOf(on: Secured): string {
  switch (on.kind) {
    case "table":
      return `TABLE ${quoteQualified(on.table)}`;
    case "sequence":
      return `SEQUENCE ${quoteQualified({ schema: on.table.schema, name: sequenceOf(on.column)?.name ?? "" })}`;
    case "enum":
      return `TYPE ${enumTypeSql(on.enum)}`;
    case "definition":
      return grantTarget(on.definition);
    case "defaults":
      return on.defaults.on.toUpperCase();
  }
}
