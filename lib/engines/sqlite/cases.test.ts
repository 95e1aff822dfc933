import { readdirSync } from "node:fs";
import { test } from "vitest";
import { runCase } from "../../testing/engines/run-case";
import { sqliteFile } from "../../testing/engines/sqlite";
import { readCases } from "../../testing/upgrade-case";

const folder = new URL("fixtures/cases/", import.meta.url);

for (const file of readdirSync(folder))
  for (const given of readCases(new URL(file, folder)))
    test(`${given.name}: ${given.about}`, () => runCase(sqliteFile, given));
