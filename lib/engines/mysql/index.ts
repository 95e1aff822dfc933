import { ModelwrightError } from "../../design/error";
import type { Engine } from "../../upgrade/engine";

export { readMysqlScripts as readScripts } from "./ddl";
export { reader } from "./reader";

export function engine(): Engine {
  throw new ModelwrightError("This version imports from MySQL, and cannot upgrade it yet.");
}
