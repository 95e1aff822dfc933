import { parse } from "node:path";
import { ModelwrightError } from "../../design/error";
import { addressOf, openReader } from "../../engines";
import type { Reader } from "../../upgrade/reader";
import type { Imported, ImportOptions } from "../imported";
import { importInspection } from "./design";

/** A design whose plan against the database at this URL is empty. It only reads. */
export async function importUrl(
  url: string,
  given: string | undefined,
  options: ImportOptions = {},
): Promise<Imported> {
  const { dialect, database } = addressOf(url);
  const name = given ?? (dialect === "sqlite" ? parse(database).name : database);
  if (!dialect) {
    const [{ connect }, { importDatabase }] = await Promise.all([
      import("../../engines/postgres/connect"),
      import("."),
    ]);
    return importDatabase(connect(url), name, options);
  }
  if (options.schemas) throw new ModelwrightError("Only a PostgreSQL database has schemas to choose among.");
  options.onProgress?.({ stage: "Reading the catalog" });
  return importInspection(await (await openReader(url)).inspect(), name, options.onProgress);
}

export async function rowsAt(url: string): Promise<Pick<Reader, "withRows">> {
  if (addressOf(url).dialect) return openReader(url);
  const { connect } = await import("../../engines/postgres/connect");
  return (await import("../../engines/postgres/inspect/rows")).postgresRows(connect(url));
}
