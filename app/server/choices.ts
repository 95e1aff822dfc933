import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import { targetSchema } from "./target";

const texts = z.array(z.string()).optional();

/** The part of `Choices` that the upgrade panel offers. Destructive steps are approved one by one, never wholesale. */
const choicesSchema = z.strictObject({
  approve: texts,
  subscribersReady: z.boolean().optional(),
  online: z.boolean().optional(),
  expand: z.boolean().optional(),
  keep: z.boolean().optional(),
  renames: texts,
  notRenames: texts,
  undoRevert: z.boolean().optional(),
  using: texts,
  fill: texts,
  probeTimeoutMs: z.int().min(1).max(600_000).optional(),
});
export type PanelChoices = z.infer<typeof choicesSchema>;

export const previewSchema = z.strictObject({ target: targetSchema, choices: choicesSchema });
export type PreviewRequest = z.infer<typeof previewSchema>;

export const runSchema = previewSchema.extend({
  /** Chosen by the sender, who can follow and cancel the run by it. */
  id: idSchema,
  kind: z.enum(["upgrade", "revert"]),
  fingerprint: z.string().min(1),
  confirmation: z.string().optional(),
});
export type RunRequest = z.infer<typeof runSchema>;
