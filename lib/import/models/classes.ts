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
  const definitions: unknown[] = [];
  for (const entry of [declarations.settings.definitions ?? []].flat()) {
    const options = isRecord(entry) && "sql" in entry ? entry : { sql: entry };
    const address = new URL(String(options.sql), "file:");
    const text = await readFile(address, "utf8").catch((error: unknown) => {
      throw new ModelwrightError(
        `${basename(address.pathname)} cannot be read (${messageOf(error)}). Deploy the .sql files with the app.`,
      );
    });
    sqlFiles.set(address.href, text);
    definitions.push({ ...options, sql: { $file: address.href } });
  }
  return readDeclarations({ ...declarations, settings: { ...declarations.settings, definitions } }, sqlFiles).design;
}
