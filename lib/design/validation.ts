import { z } from "zod";
import { columnIdSchema } from "./id";

/** Replaces the standard message, such as "can't be blank". */
const message = z.string().optional();

/** A rule that the exported classes check before they save. It makes nothing in the database. */
export const validationSchema = z.discriminatedUnion("kind", [
  /** Not null, not an empty list, and not text of spaces alone. */
  z.strictObject({ kind: z.literal("presence"), message }),
  z.strictObject({
    kind: z.literal("uniqueness"),
    /** Only rows with the same values in these columns count. */
    scopeIds: z.array(columnIdSchema).optional(),
    ignoreCase: z.boolean().optional(),
    message,
  }),
  /** Characters of a text, or items of a list. Both bounds are allowed values, here and in a range. */
  z.strictObject({ kind: z.literal("length"), min: z.int().optional(), max: z.int().optional(), message }),
  z.strictObject({ kind: z.literal("range"), min: z.number().optional(), max: z.number().optional(), message }),
  /** `pattern` is a JavaScript regular expression without slashes, read with the `u` flag. */
  z.strictObject({ kind: z.literal("format"), pattern: z.string(), ignoreCase: z.boolean().optional(), message }),
  /** Each value is compared with the field's value as text. */
  z.strictObject({ kind: z.literal("inclusion"), values: z.array(z.string()), message }),
  /** A boolean that has to be true. */
  z.strictObject({ kind: z.literal("acceptance"), message }),
]);
export type Validation = z.infer<typeof validationSchema>;
