import { existsSync } from "node:fs";
import { join } from "node:path";
import { PGlite } from "@electric-sql/pglite";
import { sql } from "drizzle-orm";
import type { MigrationConfig } from "drizzle-orm/migrator";
import { drizzle as drizzleOnServer } from "drizzle-orm/node-postgres";
import { migrate as migrateOnServer } from "drizzle-orm/node-postgres/migrator";
import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";
import { drizzle as drizzleEmbedded } from "drizzle-orm/pglite";
import { migrate as migrateEmbedded } from "drizzle-orm/pglite/migrator";
import { ModelwrightError, messageOf } from "../lib/design/error";
import { openPool } from "../lib/engines/postgres/connect/pool";
import { packageFolder } from "../lib/launch/folders";
import { about, STORE_FORMAT, storeSchema } from "./schema";

/** The store, or a transaction on it. */
export type Store = PgDatabase<PgQueryResultHKT>;

export interface OpenStore {
  store: Store;
  close(): Promise<void>;
}

/** `folder` must hold a database already. PGlite would make a new one in a damaged folder, and hide the loss. */
export async function openEmbeddedStore(folder: string): Promise<OpenStore> {
  let pglite: PGlite;
  try {
    if (!existsSync(join(folder, "PG_VERSION"))) throw new Error("its PG_VERSION file is missing");
    pglite = await PGlite.create(folder);
  } catch (error) {
    throw new ModelwrightError(
      `The store in ${folder} could not be opened (${messageOf(error)}). If the disk is full, free some space and reload. If the store is damaged, stop Modelwright, move that folder away, and start again: the designs come back from the backups folder beside it.`,
    );
  }
  const store = drizzleEmbedded(pglite);
  await bringUpToDate(store, (config) => migrateEmbedded(store, config)).catch(async (error: unknown) => {
    await pglite.close();
    throw error;
  });
  return { store, close: () => pglite.close() };
}

export async function openServerStore(url: string): Promise<OpenStore> {
  const pool = await openPool(url).catch((error: unknown) => {
    throw new ModelwrightError(`The store at MODELWRIGHT_STORE_URL cannot be reached. ${messageOf(error)}`);
  });
  const client = await pool.connect();
  try {
    // Instances that start together take turns. The lock ends with this connection.
    await client.query("SELECT pg_advisory_lock(hashtext($1))", [storeSchema.schemaName]);
    const alone = drizzleOnServer(client);
    await bringUpToDate(alone, (config) => migrateOnServer(alone, config));
  } finally {
    client.release(true);
  }
  return { store: drizzleOnServer(pool), close: () => pool.end() };
}

/** Drizzle wraps the database's error in one whose message lists the query's values. */
export function unwrapped(error: unknown): unknown {
  return error instanceof Error && "query" in error && error.cause ? error.cause : error;
}

/** An embedded database that cannot write its log refuses every statement until it is opened again. */
export function hasStopped(error: unknown): boolean {
  return Object(unwrapped(error)).severity === "PANIC";
}

async function bringUpToDate(store: Store, migrate: (config: MigrationConfig) => Promise<void>): Promise<void> {
  const [probe] = await store
    .select({ exists: sql<boolean>`to_regclass('modelwright_store.about') IS NOT NULL` })
    .from(sql`(SELECT) AS one`);
  const [found] = probe?.exists ? await store.select().from(about) : [];
  if (found && found.format > STORE_FORMAT) {
    throw new ModelwrightError(
      `The store has format ${found.format}, from a newer version of Modelwright; this one reads up to format ${STORE_FORMAT}. Update Modelwright to open it.`,
    );
  }
  await migrate({
    migrationsFolder: join(packageFolder(), "prisma-free-db", "migrations"),
    migrationsSchema: storeSchema.schemaName,
    migrationsTable: "migrations",
  });
}
