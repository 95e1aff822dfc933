import type { Blocker, Choices, LikelyRename } from "../plan";

/**
 * The questions about renames that the user has not answered, and a blocker for each that is open.
 * `doubts` come from former names, and `offers` from likeness alone, so a doubt about a name silences an offer of it.
 */
export function renameQuestions(
  { doubts, offers }: Record<"doubts" | "offers", LikelyRename[]>,
  choices: Choices,
  hasSteps: boolean,
): { likelyRenames: LikelyRename[]; blockers: Blocker[] } {
  const isUnanswered = ({ rename }: LikelyRename): boolean => !choices.notRenames?.includes(rename);
  const unsettled = doubts.filter(isUnanswered).map((doubt) => (hasSteps ? doubt : { ...doubt, isOpen: undefined }));
  const open = unsettled.filter(({ isOpen }) => isOpen);
  const doubted = new Set(open.map(({ subjectId }) => subjectId));
  return {
    likelyRenames: [
      ...unsettled,
      ...offers.filter((offer) => isUnanswered(offer) && !doubted.has(offer.former?.id ?? "")),
    ],
    blockers: open.map(({ message, rename }) => ({
      rename,
      message: `${message} Nothing is applied until that is answered.`,
    })),
  };
}
