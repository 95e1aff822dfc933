import { enumTypeSql } from "../../../../design/field-type";
import { quoteName, quoteQualified, quoteText } from "../../../../sql/quote";
import type { Commented } from "../steps/change";
import { definitionTarget } from "./definition-target";

export function commentOn(on: Commented, text: string | undefined): string {
  return `COMMENT ON ${describe(on).target} IS ${text ? quoteText(text) : "NULL"}`;
}

/** For something new: its comment, if it has one. */
export function commentsOn(on: Commented): string[] {
  const { comment } = describe(on);
  return comment ? [commentOn(on, comment)] : [];
}

function describe(on: Commented): { target: string; comment: string | undefined } {
  switch (on.kind) {
    case "table":
      return { target: `TABLE ${quoteQualified(on.table)}`, comment: on.table.comment };
    case "column":
      return { target: `COLUMN ${quoteQualified(on.table)}.${quoteName(on.column.name)}`, comment: on.column.comment };
    case "rule": {
      const { kind, name, comment } = on.rule;
      return kind === "index"
        ? { target: `INDEX ${quoteQualified({ schema: on.table.schema, name })}`, comment }
        : { target: `CONSTRAINT ${quoteName(name)} ON ${quoteQualified(on.table)}`, comment };
    }
    case "enum":
      return { target: `TYPE ${enumTypeSql(on.enum)}`, comment: on.enum.comment };
    case "definition":
      return { target: definitionTarget(on.definition), comment: on.definition.comment };
  }
}
