import { test } from "vitest";
import { runRandomUpgrade } from "../../testing/engines/random-upgrade";
import { sqliteFile } from "../../testing/engines/sqlite";

const [first = 1, last = first] = (process.env.MODELWRIGHT_SEEDS ?? "1-12").split("-").map(Number);

for (let seed = first; seed <= last; seed += 1)
  test(`seed ${seed}`, () => runRandomUpgrade(sqliteFile, "sqlite", seed));
