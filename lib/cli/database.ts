import { existsSync } from "node:fs";
import { ModelwrightError } from "../design/error";
import { describeAddress } from "../upgrade/address";
import type { Engine } from "../upgrade/engine";
import { warn } from "./terminal";

/** Reads `.env` as drizzle-kit does: what the environment already has stands. Gives the file's name, if it is there. */
export async function readEnvFile(): Promise<string | undefined> {
  const path = process.env.DOTENV_CONFIG_PATH || ".env";
  if (!existsSync(path)) return undefined;
  (await import("dotenv")).config({ path, quiet: true });
  return path;
}

/** The database that a command is aimed at. Once it has been reached, standard error says which it is. */
export async function chooseDatabase({ db }: { db?: string }): Promise<Engine> {
  const isInEnvironment = process.env.DATABASE_URL !== undefined;
  const file = await readEnvFile();
  const url = db ?? process.env.DATABASE_URL;
  if (!url)
    throw new ModelwrightError(
      "No database is named. Give --db URL, or set DATABASE_URL in the environment or in .env.",
    );
  const origin = db !== undefined ? "--db" : isInEnvironment ? "DATABASE_URL" : `DATABASE_URL in ${file}`;
  const { openEngine } = await import("../engines");
  let told: string | undefined;
  return openEngine(url, {
    onReached(address) {
      const line = `Database: ${describeAddress(address)}${address.user && `, as ${address.user}`} (from ${origin})`;
      if (line !== told) warn(line);
      told = line;
    },
  });
}
