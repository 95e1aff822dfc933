import type { Engine } from "../../upgrade/engine";
import { commonEngine } from "../common/engine";
import type { ConnectOptions } from "./connect/session";
import { mysqlDatabase } from "./database";

export { readMysqlScripts as readScripts } from "./ddl";
export { reader } from "./reader";

export function engine(url: string, options?: ConnectOptions): Engine {
  return commonEngine(mysqlDatabase(url, options));
}
