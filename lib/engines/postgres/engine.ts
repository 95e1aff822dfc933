import type { Engine } from "../../upgrade/engine";
import {
  applyRevert,
  applyUpgrade,
  downloadKept,
  planRevert,
  planUpgrade,
  purgeKept,
  readHistory,
  readKept,
  upgradeScript,
  withoutStep,
} from ".";
import type { Database } from "./connect/database";

export function postgresEngine(database: Database): Engine {
  return {
    dialect: "postgres",
    planUpgrade: (design, choices) => planUpgrade(design, database, choices),
    applyUpgrade: (design, options) => applyUpgrade(design, database, options),
    upgradeScript: (design, choices) => upgradeScript(design, database, choices),
    withoutStep: (design, stepId, choices) => withoutStep(design, database, stepId, choices),
    planRevert: (choices) => planRevert(database, choices),
    applyRevert: (options) => applyRevert(database, options),
    readHistory: () => readHistory(database),
    readKept: (item, page) => readKept(database, item, page),
    downloadKept: (item, write) => downloadKept(database, item, write),
    purgeKept: (entryId) => purgeKept(database, entryId),
  };
}
