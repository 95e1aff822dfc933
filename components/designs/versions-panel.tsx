import { Bookmark } from "lucide-react";
import { type ReactElement, useCallback, useMemo, useState } from "react";
import { keepPresent, listVersions, nameVersion, readDesignAt } from "@/app/actions/revisions";
import { useEditor } from "@/components/editor";
import { Button, classes, Notice } from "@/components/ui";
import { LoadState } from "@/components/workspace/load-state";
import { LocalTime } from "@/components/workspace/local-time";
import { PanelHeader } from "@/components/workspace/panel-header";
import { resultOf, useLoaded, useTask } from "@/components/workspace/requests";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { useChangeMarks } from "@/components/workspace/use-change-marks";
import type { Design } from "@/lib/design/design";
import { mergeDesigns } from "@/lib/design/merge";
import { compareDesigns } from "@/lib/design/merge/comparison";
import { isSame } from "@/lib/design/same";
import { followRenames } from "@/lib/schema/renames";
import type { VersionRecord } from "@/prisma-free-db/versions";
import { DifferenceList } from "./difference-list";
import { NameDialog } from "./name-dialog";
import { ReviewDialog } from "./review-dialog";

export function VersionsPanel(): ReactElement {
  const { id, save } = useWorkspaceStore().getState();
  const stamp = useWorkspace(({ status }) => status.versionsStamp);
  const versions = useLoaded(
    useCallback(() => resultOf(listVersions(id)), [id]),
    0,
    [stamp],
  );
  const [compared, setCompared] = useState<number>();
  const [naming, setNaming] = useState<Partial<VersionRecord>>();
  const [reviewed, setReviewed] = useState<number>();
  const giveName = async (name: string): Promise<void> => {
    await save();
    await resultOf(nameVersion({ id, revision: naming?.revision, name }));
    versions.reload();
  };
  return (
    <>
      <PanelHeader title="Versions">
        <Button size="small" icon={Bookmark} className="ml-auto" onClick={() => setNaming({})}>
          Name the present version…
        </Button>
      </PanelHeader>
      <p className="border-b px-4 pb-3 text-muted">
        One is kept every ten minutes while you edit. Choose one to mark on the canvas what has changed since.
      </p>
      {!versions.value && <LoadState of={versions} label="Loading versions…" />}
      <ul aria-label="Versions" className="divide-y overflow-y-auto">
        {versions.value?.map((version) => {
          const isOpen = version.revision === compared;
          return (
            <li key={version.revision} className={classes(isOpen && "bg-sunken")}>
              <button
                type="button"
                aria-expanded={isOpen}
                className="flex w-full items-baseline gap-3 px-4 py-2.5 text-left -outline-offset-2 hover:bg-hover"
                onClick={() => setCompared(isOpen ? undefined : version.revision)}
              >
                <span className={classes("min-w-0 flex-1 truncate", version.name ? "font-medium" : "text-muted")}>
                  {version.name ?? (version.revision === 0 ? "As it began" : "Kept automatically")}
                </span>
                <span className="text-muted text-xs">
                  {version.savedBy && `${version.savedBy} · `}
                  <LocalTime at={version.savedAt} />
                </span>
              </button>
              {isOpen && (
                <Comparison
                  revision={version.revision}
                  onName={() => setNaming(version)}
                  onReview={() => setReviewed(version.revision)}
                  onRestore={versions.reload}
                />
              )}
            </li>
          );
        })}
      </ul>
      {reviewed !== undefined && (
        <ReviewDialog versions={versions.value ?? []} revision={reviewed} onClose={() => setReviewed(undefined)} />
      )}
      {naming && (
        <NameDialog
          title="Name this version"
          verb="Keep"
          initial={naming.name ?? ""}
          onSubmit={giveName}
          onClose={() => setNaming(undefined)}
        />
      )}
    </>
  );
}

interface ComparisonProps {
  revision: number;
  onName: () => void;
  onReview: () => void;
  onRestore: () => void;
}

function Comparison({ revision, onName, onReview, onRestore }: ComparisonProps): ReactElement {
  const { id, save, editor } = useWorkspaceStore().getState();
  const present = useEditor(({ design }) => design);
  const version = useLoaded(
    useCallback(
      async (): Promise<Design> => JSON.parse(await resultOf(readDesignAt({ id, revision }))),
      [id, revision],
    ),
  );
  const past = version.value;
  const differences = useMemo(() => past && compareDesigns(past, present), [past, present]);
  useChangeMarks(differences, past);
  const task = useTask();
  if (!past || !differences) return <LoadState of={version} label="Comparing…" />;
  const restore = async (): Promise<void> => {
    await save();
    const kept = editor.getState().design;
    await resultOf(keepPresent(id, "Before a restore"));
    // A name that it takes back is remembered, and reaches databases as a rename.
    const restored = { ...past, formerNames: { ...past.formerNames, ...kept.formerNames } };
    // What arrived after the present was kept is in no version, and so it stays.
    const { design: latest, replace } = editor.getState();
    const merged = mergeDesigns(kept, latest, restored, followRenames).design;
    replace("Restore a version", { ...merged, formerNames: followRenames(latest, merged).formerNames });
    onRestore();
  };
  return (
    <div className="grid grid-cols-1 gap-2 px-4 pt-1 pb-3">
      <p className="text-muted">{differences.length > 0 ? "Since then:" : "The models are the same as now."}</p>
      <DifferenceList differences={differences} />
      {task.error && <Notice tone="danger">{task.error}</Notice>}
      <div className="flex flex-wrap gap-2">
        <Button size="small" busy={task.busy} disabled={isSame(past, present)} onClick={() => task.run(restore)}>
          Restore this version
        </Button>
        <Button size="small" onClick={onReview}>
          Steps and SQL…
        </Button>
        <Button size="small" variant="ghost" onClick={onName}>
          Name it…
        </Button>
      </div>
    </div>
  );
}
