import { type Change, changeBetween } from "../../design/change";
import type { Design } from "../../design/design";
import { ModelwrightError } from "../../design/error";
import type { Schema } from "../../schema/schema";
import type { WithoutStep } from "../../upgrade/engine";
import { designOf } from "../database/design";
import { mergeImport } from ".";

/** The edit after which a design no longer asks for one step, because it has what the database has there. */
export function changeToKeep({ design, wanted, kept, home }: WithoutStep): Change {
  const merged = (into: Design, schema: Schema): Design =>
    mergeImport(into, { design: designOf(schema, design.name), kind: "database", knowsModels: false });
  // A merge also respells what it leaves the same. Only what the second merge adds to the first is the change.
  const unchanged = merged(design, wanted);
  const change = changeBetween(unchanged, merged(unchanged, kept));
  if (change.length === 0)
    throw new ModelwrightError(
      "That change cannot be taken into the design by itself. Make it in the editor, or import the database as a merge.",
    );
  return change.map((operation) =>
    operation.op === "set" && home !== undefined && Object(operation.value).schema === home
      ? { ...operation, value: { ...Object(operation.value), schema: undefined } }
      : operation,
  );
}
