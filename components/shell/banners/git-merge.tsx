import { type ReactElement, useState } from "react";
import { settleGitMerge } from "@/app/actions/review";
import { resultOf } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useBackgroundAction } from "@/components/workspace/use-background-action";
import { Banner, BannerButton } from "./banner";
import { Question } from "./conflicts";

/** Tells that git left conflict markers in the design's file, and asks about each true clash in turn. */
export function GitMergeBanner(): ReactElement | undefined {
  const { id, file, save, replica } = useWorkspaceStore().getState();
  const merge = useWorkspace(({ status }) => status.gitMerge);
  const runInBackground = useBackgroundAction();
  const [isSettling, setSettling] = useState(false);
  if (!merge) return undefined;
  const settle = (question?: string): void =>
    runInBackground(async () => {
      setSettling(true);
      try {
        await save();
        await resultOf(settleGitMerge({ id, question }));
        await replica.exchange();
      } finally {
        setSettling(false);
      }
    });
  const name = file?.split(/[\\/]/).at(-1);
  const [[ours, theirs], [question, ...others]] = [merge.labels, merge.questions];
  if (!question)
    return (
      <Banner tone="success">
        git left conflict markers in {name}. The two sides are now merged and saved, so finish with git add.
        <BannerButton onClick={() => settle()}>Dismiss</BannerButton>
      </Banner>
    );
  return (
    <fieldset disabled={isSettling} className="contents">
      <Question
        key={question.id}
        conflict={question}
        mine={`Take ${theirs}`}
        theirs={`Keep ${ours}`}
        edit="Take their side of a merge"
        onAnswered={() => settle(question.id)}
      >
        changed on both sides of a git merge{others.length > 0 && `, as did ${others.length} more`}. All else is merged.
        Until you choose, {name} keeps its conflict markers.
      </Question>
    </fieldset>
  );
}
