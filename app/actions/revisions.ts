"use server";

import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import { revisionSchema, saveSchema } from "@/lib/sync/protocol";
import { namePresent, readRevision, saveChange } from "@/prisma-free-db/revisions";
import * as versions from "@/prisma-free-db/versions";
import { attempt, type Result } from "../server/attempt";
import { nameSchema } from "../server/name";
import { userName } from "../server/user";

const placeSchema = z.strictObject({ id: idSchema, revision: revisionSchema });

/** `save` is a `Save` as JSON, since React encodes large trees slowly. As a bare argument, React would refuse it past 1 MB. */
const savingSchema = z.strictObject({ id: idSchema, save: z.string() });

/** False means that another save came first. */
export async function saveDesign(input: z.infer<typeof savingSchema>): Promise<Result<boolean>> {
  return attempt(savingSchema, input, async ({ id, save }, { store, designFile, backups }) => {
    await designFile?.sync(id);
    const isSaved = await saveChange(store, id, saveSchema.parse(JSON.parse(save)), await userName());
    await designFile?.sync(id);
    backups?.note(id);
    return isSaved;
  });
}

/** The design as JSON. */
export async function readDesignAt(input: z.infer<typeof placeSchema>): Promise<Result<string>> {
  return attempt(placeSchema, input, async ({ id, revision }, { store }) =>
    JSON.stringify((await readRevision(store, id, revision)).design),
  );
}

export async function listVersions(input: string): Promise<Result<versions.VersionRecord[]>> {
  return attempt(idSchema, input, (id, { store }) => versions.listVersions(store, id));
}

const namingSchema = z.strictObject({ id: idSchema, revision: revisionSchema.optional(), name: nameSchema });

/** Renames the version at `revision`. With none, it keeps the present as a new version. */
export async function nameVersion(input: z.infer<typeof namingSchema>): Promise<Result<void>> {
  return attempt(namingSchema, input, async ({ id, revision, name }, { store }) => {
    const by = await userName();
    if (revision === undefined) return namePresent(store, id, name, by);
    return versions.keepVersion(store, id, await readRevision(store, id, revision), name, by);
  });
}

/** Keeps the present state before something replaces it. */
export async function keepPresent(id: string, name: string): Promise<Result<void>> {
  return attempt(z.tuple([idSchema, nameSchema]), [id, name], async ([, label], { store }) =>
    versions.keepBeforeChange(store, id, await readRevision(store, id), label, await userName()),
  );
}
