import { z } from "zod";
import { targetSchema } from "./target";

/** One item of kept data in one database. */
export const keptSchema = z.strictObject({
  target: targetSchema,
  item: z.strictObject({ entryId: z.int32(), place: z.int32().nonnegative() }),
});
export type KeptRequest = z.infer<typeof keptSchema>;
