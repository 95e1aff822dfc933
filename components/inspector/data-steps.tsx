import { ArrowDown, ArrowUp, Plus, Rows3, Trash2 } from "lucide-react";
import type { ReactElement } from "react";
import { createDataStep } from "@/components/commands/data-commands";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { useFeatures } from "@/components/editor/dialect";
import { Button, Dialog, IconButton } from "@/components/ui";
import { type DataStep, nameStep } from "@/lib/design/data";
import type { Design } from "@/lib/design/design";
import { moveDataStep, removeDataStep, renameDataStep, rewriteDataStep } from "@/lib/design/edit/data";
import type { Id } from "@/lib/design/id";
import { listed } from "@/lib/design/inflection";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { Waypoints } from "@/lib/schema/data/waypoint";
import { Hint, Section } from "./forms/layout";
import type { ModelProps } from "./forms/model-props";
import { isFilled, TextEdit } from "./forms/text-edit";

export function ReferenceRowsSection({ model }: ModelProps): ReactElement | undefined {
  const { ask } = useEditorStore().getState();
  const has = useFeatures();
  if ((model.abstract || model.external || !has("data")) && !model.rows) return undefined;
  return (
    <Section title="Reference rows" count={model.rows?.length}>
      <Button size="small" icon={Rows3} className="w-fit" onClick={() => ask({ kind: "rows", modelId: model.id })}>
        {model.rows ? "Edit the rows" : "Add rows that every database has"}
      </Button>
    </Section>
  );
}

export function DataStepsSection({ design }: { design: Design }): ReactElement | undefined {
  const [editor, has] = [useEditorStore(), useFeatures()];
  const steps = design.dataSteps ?? [];
  if (steps.length === 0 && !has("data")) return undefined;
  return (
    <Section title="Data steps" count={steps.length}>
      {steps.map((step) => (
        <button
          key={step.id}
          type="button"
          className="h-6 truncate text-left text-accent hover:underline"
          onClick={() => editor.getState().ask({ kind: "dataSteps", stepId: step.id })}
        >
          {titleOf(step)}
        </button>
      ))}
      {has("data") && (
        <Button size="small" icon={Plus} className="w-fit" onClick={() => createDataStep(editor)}>
          Add SQL that runs once
        </Button>
      )}
    </Section>
  );
}

/** Shown while the store asks for it. */
export function DataStepsDialog(): ReactElement | undefined {
  const [editor, has] = [useEditorStore(), useFeatures()];
  const [design, prompt] = [useEditor((state) => state.design), useEditor((state) => state.prompt)];
  if (prompt?.kind !== "dataSteps") return undefined;
  const steps = design.dataSteps ?? [];
  const onClose = (): void => editor.getState().ask(undefined);
  return (
    <Dialog
      wide
      title="Data steps"
      description="Each runs once in every database, in this order, inside the upgrade's transaction. It may read a field that you delete afterwards. A revert does not undo it."
      onClose={onClose}
      footer={
        <>
          {has("data") && (
            <Button icon={Plus} className="mr-auto" onClick={() => createDataStep(editor)}>
              Add a step
            </Button>
          )}
          <Button onClick={onClose}>Done</Button>
        </>
      }
    >
      {steps.length === 0 && (
        <Hint>There are none yet. A step suits what a fill cannot do, such as moving rows to another table.</Hint>
      )}
      <ol className="grid grid-cols-1 gap-3 empty:hidden">
        {steps.map((step, place) => (
          <StepCard key={step.id} design={design} step={step} place={place} askedId={prompt.stepId} />
        ))}
      </ol>
    </Dialog>
  );
}

interface StepCardProps {
  design: Design;
  step: DataStep;
  place: number;
  askedId: Id | undefined;
}

function StepCard({ design, step, place, askedId }: StepCardProps): ReactElement {
  const { edit } = useEditorStore().getState();
  const { id, waypoint } = step;
  const title = titleOf(step);
  const move = (to: number): void => edit("Move a data step", (current) => moveDataStep(current, id, to));
  const isOutgrown = waypoint && !new Waypoints(design, cachedCompilation(design)).fits({ ...step, waypoint });
  const tables =
    waypoint?.tables.map(({ name, columns }) => `${name} (${listed(columns.map((one) => one.name))})`) ?? [];
  const isTaken = (name: string): boolean =>
    design.dataSteps?.some((other) => other !== step && other.kind === "sql" && other.name === name) === true;
  return (
    <li aria-label={title} className="grid grid-cols-1 gap-1.5 rounded-lg border p-2.5">
      <div className="flex items-center gap-1">
        <span className="w-5 shrink-0 text-muted">{place + 1}.</span>
        {step.kind === "sql" ? (
          <TextEdit
            label="Name of the step"
            value={step.name}
            className="font-medium"
            accepts={(name) => isFilled(name) && !isTaken(name)}
            apply={(current, name) => renameDataStep(current, id, name)}
          />
        ) : (
          <span className="grow truncate font-medium">{title}</span>
        )}
        <IconButton icon={ArrowUp} label="Move up" disabled={place === 0} onClick={() => move(place - 1)} />
        <IconButton
          icon={ArrowDown}
          label="Move down"
          disabled={step === design.dataSteps?.at(-1)}
          onClick={() => move(place + 1)}
        />
        <IconButton
          icon={Trash2}
          label="Delete the step"
          onClick={() => edit("Delete a data step", (current) => removeDataStep(current, id))}
        />
      </div>
      <TextEdit
        label="SQL of the step"
        sql={step.kind === "sql" ? { kind: "step", waypoint } : { kind: "value" }}
        rows={step.kind === "sql" ? 3 : 1}
        placeholder="UPDATE people SET first_name = split_part(name, ' ', 1)"
        autoFocus={id === askedId}
        value={step.sql}
        accepts={step.kind === "sql" ? undefined : isFilled}
        apply={(current, sql) => rewriteDataStep(current, id, sql)}
      />
      {isOutgrown && <Hint>The design has changed since this was written. It still runs on {listed(tables, 3)}.</Hint>}
    </li>
  );
}

function titleOf(step: DataStep): string {
  return step.kind === "sql" ? step.name : nameStep(step).replace(/^t/, "T");
}
