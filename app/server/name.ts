import { z } from "zod";

/** Of a design, a version or a connection. */
export const nameSchema = z
  .string()
  .trim()
  .min(1, "Give it a name.")
  .max(200, "A name can have at most 200 characters.")
  .regex(/^\P{Cc}*$/u, "A name cannot hold line breaks or other control characters.");
