import { Plus } from "lucide-react";
import type { ReactElement } from "react";
import { createEnum, createModel } from "@/components/commands/creation";
import { useStores } from "@/components/scene/stores";
import { Button } from "@/components/ui";
import { definitionKey, definitionKindWords } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { diagramOf, sheetOf } from "@/lib/design/edit/sheets";
import type { Id } from "@/lib/design/id";
import { counted } from "@/lib/design/inflection";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { DataStepsSection } from "../data-steps";
import { listOf } from "../forms/form";
import { Heading } from "../forms/heading";
import { Chips, Hint, Section } from "../forms/layout";
import { TextEdit } from "../forms/text-edit";
import { Legend } from "./legend";
import { RetiredModels } from "./retired-models";
import { DiagramSection } from "./sheet-inspectors";

const MOST_GAPS = 50;

/** Shown while nothing is selected. */
export function DesignInspector({ design, diagramId }: { design: Design; diagramId: Id | undefined }): ReactElement {
  const stores = useStores();
  const { edit, select } = stores.editor.getState();
  const { models, enums, definitions, removedDefinitions, gaps } = design;
  const diagram = diagramOf(design, diagramId);
  const { groups = [], notes = [] } = sheetOf(design, diagramId);
  const extras = [...groups, ...notes.map(({ id, text }) => ({ id, name: text || "An empty note" }))];
  const counts = [
    `${counted(models.length, "model")} in ${counted(cachedCompilation(design).schema.tables.length, "table")}`,
    enums.length > 0 && counted(enums.length, "enum"),
    definitions.length > 0 && counted(definitions.length, "SQL definition"),
  ];
  return (
    <>
      <Heading noun="design">
        <p className="text-muted">
          {models.length === 0
            ? "Add a model and type its fields, or import a schema. Modelwright derives the tables."
            : `${counts.filter(Boolean).join(", ")}.`}
        </p>
        <div className="flex gap-1.5 pt-1">
          <Button icon={Plus} onClick={() => createModel(stores)}>
            New model
          </Button>
          <Button icon={Plus} onClick={() => createEnum(stores)}>
            New enum
          </Button>
        </div>
      </Heading>
      {diagram && <DiagramSection design={design} diagram={diagram} />}
      {extras.length > 0 && (
        <Section title="Groups and notes">
          {extras.map(({ id, name }) => (
            <button
              key={id}
              type="button"
              className="h-6 truncate text-left text-accent hover:underline"
              onClick={() => select([id])}
            >
              {name}
            </button>
          ))}
        </Section>
      )}
      {models.length > 0 && <DataStepsSection design={design} />}
      <RetiredModels design={design} />
      {removedDefinitions.length > 0 && (
        <Section title="Deleted definitions">
          <Hint>An upgrade proposes to drop these. Take one off the list to leave it in the database.</Hint>
          <Chips
            items={removedDefinitions.map((removed) => ({
              id: definitionKey(removed),
              name: `${definitionKindWords(removed.kind)} ${removed.name}`,
            }))}
            onRemove={(key) =>
              edit("Leave a definition alone", (current) => ({
                ...current,
                removedDefinitions: current.removedDefinitions.filter((other) => definitionKey(other) !== key),
              }))
            }
          />
        </Section>
      )}
      {gaps.length > 0 && (
        <Section title="Skipped by the import">
          {gaps.slice(0, MOST_GAPS).map(({ file, line, text, reason }) => (
            <div key={`${file} ${line} ${text}`}>
              <p className="truncate font-mono text-xs">{text}</p>
              <Hint>{[[file, line].filter(Boolean).join(":"), reason].filter(Boolean).join(" · ")}</Hint>
            </div>
          ))}
          {gaps.length > MOST_GAPS && <Hint>And {gaps.length - MOST_GAPS} more.</Hint>}
          <Button
            size="small"
            className="w-fit"
            onClick={() => edit("Forget what was skipped", (current) => ({ ...current, gaps: [] }))}
          >
            The design is complete without these
          </Button>
        </Section>
      )}
      <Section title="How it goes">
        <ol className="grid list-decimal gap-1 pl-4 text-muted">
          <li>Select a model or a line to edit it. Drag from a model's + to connect it.</li>
          <li>
            Preview upgrade shows what that would do to a database.
            {DIALECTS[dialectOf(design)].hasSandbox && " The Sandbox is one to try it on."}
          </li>
          <li>Code has the Drizzle schema and classes for your app.</li>
        </ol>
      </Section>
      <Legend />
      <Section title="Left alone by upgrades">
        <TextEdit
          code
          rows={2}
          label="Ignored tables and enums"
          placeholder="such as audit_*"
          value={design.ignore.join("\n")}
          apply={(current, text) => ({ ...current, ignore: listOf(text) })}
        />
        <Hint>Tables and enums that are never proposed for removal, one on a line. * stands for any text.</Hint>
      </Section>
    </>
  );
}
