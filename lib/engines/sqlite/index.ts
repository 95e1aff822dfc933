import { ModelwrightError } from "../../design/error";
import type { Address } from "../../upgrade/address";
import type { Engine } from "../../upgrade/engine";
import type { Reader } from "../../upgrade/reader";
import { commonEngine } from "../common/engine";
import { readAppliedIds } from "../common/journal/journal";
import { type File, findFile } from "./connect/file";
import { pathOf } from "./connect/path";
import { giveBack, takeProcess } from "./connect/processes";
import { openFile, sqliteDatabase } from "./connect/session";

export { readScripts } from "./scripts";

interface Options {
  onReached?: (address: Address) => void;
}

export function engine(url: string, { onReached }: Options = {}): Engine {
  const database = pathOf(url);
  // The driver starts while the design is compiled.
  giveBack(takeProcess());
  const reached = (): void => onReached?.({ dialect: "sqlite", host: "", port: 0, user: "", database });
  return commonEngine(sqliteDatabase(() => findFile(database), reached));
}

export function reader(url: string): Reader {
  const path = pathOf(url);
  const find = (): File => {
    const file = findFile(path);
    if (!file.exists) throw new ModelwrightError(`There is no file ${path}. Check the path.`);
    return file;
  };
  return {
    inspect: () =>
      sqliteDatabase(find, () => undefined).withSession("read", {}, async (session) => ({
        schema: await session.inspect(),
        gaps: [],
        appliedIds: await readAppliedIds(session),
      })),
    async withRows(use) {
      const connection = openFile(find(), "read", {});
      try {
        return await use((sql, limitMs) => connection.records(sql, limitMs));
      } finally {
        await connection.close();
      }
    },
  };
}
