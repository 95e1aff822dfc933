"use server";

import { z } from "zod";
import { emptyDesign } from "@/lib/design/design";
import { parseDesign } from "@/lib/design/file";
import { idSchema } from "@/lib/design/id";
import { exampleDesign } from "@/lib/sandbox/example-design";
import * as designs from "@/prisma-free-db/designs";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, type Result } from "../server/attempt";
import { nameSchema } from "../server/name";
import { userName } from "../server/user";

const newDesignSchema = z.discriminatedUnion("from", [
  z.strictObject({
    from: z.literal("nothing"),
    name: nameSchema,
    dialect: z.enum(["postgres", "sqlite", "mysql"]).optional(),
  }),
  z.strictObject({ from: z.literal("example") }),
  z.strictObject({ from: z.literal("copy"), id: idSchema, name: nameSchema }),
  z.strictObject({ from: z.literal("text"), text: z.string(), source: z.string(), connectionId: idSchema.optional() }),
]);
export type NewDesign = z.infer<typeof newDesignSchema>;

export async function listDesigns(): Promise<Result<designs.DesignRecord[]>> {
  return attempt(z.void(), undefined, (_, { store }) => designs.listDesigns(store));
}

/** Gives the new design's id. */
export async function createDesign(input: NewDesign): Promise<Result<string>> {
  return attempt(newDesignSchema, input, async (wanted, { store, backups }) => {
    const by = await userName();
    const create = async (): Promise<string> => {
      switch (wanted.from) {
        case "nothing": {
          const { name, dialect = "postgres" } = wanted;
          return designs.createDesign(
            store,
            { ...emptyDesign(name), ...(dialect !== "postgres" && { dialect }) },
            { by },
          );
        }
        case "example":
          return designs.createDesign(store, exampleDesign(), { seed: "example", by });
        case "text":
          return designs.createDesign(store, parseDesign(wanted.text, wanted.source), {
            connectionId: wanted.connectionId,
            by,
          });
        case "copy": {
          const { seed } = await designs.requireDesign(store, wanted.id);
          const { design } = await readRevision(store, wanted.id);
          return designs.createDesign(store, { ...design, name: wanted.name }, { seed, by });
        }
      }
    };
    const id = await create();
    backups?.note(id);
    return id;
  });
}

export async function deleteDesign(input: string): Promise<Result<void>> {
  return attempt(idSchema, input, (id, { store }) => designs.setDeleted(store, id, true));
}

export async function bringBackDesign(input: string): Promise<Result<void>> {
  return attempt(idSchema, input, (id, { store }) => designs.setDeleted(store, id, false));
}

/** For good, with its versions, its Sandbox and its backup. */
export async function eraseDesign(input: string): Promise<Result<void>> {
  return attempt(idSchema, input, async (id, { store, sandboxes, backups }) => {
    await designs.eraseDesign(store, id);
    backups?.note(id);
    await sandboxes.reset(id);
  });
}
