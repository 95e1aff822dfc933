import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { Design } from "../../design/design";
import { ModelwrightError, messageOf } from "../../design/error";
import { isRecord } from "../../design/same";
import { DECLARATIONS, type Declarations } from "../../export/models/declarations";
import { readDeclarations } from "./read";

/** The design of running classes, with all the models that are registered beside them. */
export async function designOfClasses(listed: readonly object[]): Promise<Design> {
  // The classes may come from another copy of this package, which a bundler made, so they are asked and not inspected.
  const ask: unknown = listed.map((each) => Reflect.get(each, DECLARATIONS)).find(Boolean);
  if (typeof ask !== "function")
    throw new ModelwrightError('The list holds no model. Give classes that extend Model from "modelwright/model".');
  const declarations: Declarations = ask(listed);
  const sqlFiles = new Map<string, string>();
  const loaded = async (entry: unknown): Promise<unknown> => {
    const options = isRecord(entry) && "sql" in entry ? entry : { sql: entry };
    // A fill or a conversion has its SQL in place.
    if ("kind" in options && (options.kind === "fill" || options.kind === "conversion")) return options;
    const address = new URL(String(options.sql), "file:");
    const text = await readFile(address, "utf8").catch((error: unknown) => {
      throw new ModelwrightError(
        `${basename(address.pathname)} cannot be read (${messageOf(error)}). Deploy the .sql files with the app.`,
      );
    });
    const file = decodeURI(address.href);
    sqlFiles.set(file, text);
    return { ...options, sql: { $file: file } };
  };
  const [definitions, dataSteps] = await Promise.all(
    [declarations.settings.definitions, declarations.settings.dataSteps].map((list) =>
      Promise.all([list ?? []].flat().map(loaded)),
    ),
  );
  const settings = { ...declarations.settings, definitions, dataSteps };
  return readDeclarations({ ...declarations, settings }, sqlFiles).design;
}
