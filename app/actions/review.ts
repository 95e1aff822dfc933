"use server";

import { z } from "zod";
import { idSchema } from "@/lib/design/id";
import type { Review } from "@/lib/review/review";
import { revisionSchema } from "@/lib/sync/protocol";
import { readRevision } from "@/prisma-free-db/revisions";
import { attempt, attemptAside, type Pending, type Result } from "../server/attempt";

export interface VersionReview extends Pick<Review, "steps" | "blockers" | "likelyRenames" | "notes"> {
  sql: string;
  markdown: string;
}

/** Without `to`, it leads to the present. */
const spanSchema = z.strictObject({ id: idSchema, from: revisionSchema, to: revisionSchema.optional() });

/** What `modelwright diff` gives for two versions. */
export async function reviewVersions(input: z.infer<typeof spanSchema>): Promise<Pending<VersionReview>> {
  return attemptAside(spanSchema, input, async (span, { store }) => {
    const [{ reviewChange }, { reviewMarkdown }, { reviewSql }] = await Promise.all([
      import("@/lib/review/review"),
      import("@/lib/review/markdown"),
      import("@/lib/review/script"),
    ]);
    const { design: from } = await readRevision(store, span.id, span.from);
    const { design: to } = await readRevision(store, span.id, span.to);
    const review = await reviewChange(from, to, { allowDestructive: true });
    const { steps, blockers, likelyRenames, notes } = review;
    return {
      steps,
      blockers,
      likelyRenames,
      notes,
      sql: reviewSql(review),
      markdown: reviewMarkdown(review, from, to),
    };
  });
}

/** `question` is the id of the one that was answered. Without it, the news of a finished merge is dismissed. */
const answerSchema = z.strictObject({ id: idSchema, question: z.string().optional() });

/** The answer itself arrives before this, as an edit. */
export async function settleGitMerge(input: z.infer<typeof answerSchema>): Promise<Result<void>> {
  return attempt(answerSchema, input, async ({ id, question }, { designFile }) => designFile?.settle(id, question));
}
