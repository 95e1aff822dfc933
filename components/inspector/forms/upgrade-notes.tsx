import type { ReactElement } from "react";
import { useEditor, useEditorStore } from "@/components/editor/context";
import { Button, Checkbox } from "@/components/ui";
import type { Adoption } from "@/lib/design/adoption";
import type { Design } from "@/lib/design/design";
import { setNote } from "@/lib/design/edit/upgrade-notes";
import { derivedId } from "@/lib/design/id";
import { storedValueOf } from "@/lib/design/naming";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { rulesOf } from "@/lib/schema/rule";
import { changed, orNothing, useForm } from "./form";
import { Chips, Hint, More, Property, Section, Subform } from "./layout";
import type { ModelProps } from "./model-props";
import { isFilled, TextEdit } from "./text-edit";

const LEFT_OPEN: Record<keyof Adoption, string> = {
  table: "The whole table",
  column: "The type, default and nullability",
  size: "The size of the type",
  typeFrom: "The type of the key that it points at",
  nulls: "NOT NULL",
  spelling: "The spelling of the default",
  counter: "Serial or identity",
  foreignKeys: "The foreign keys",
  keyName: "The name of the key",
  ruleName: "The name of the constraint",
  deferral: "Whether the foreign key is deferrable",
  padding: "char or varchar",
  uniqueForm: "Unique index or unique constraint",
  charset: "The character set and collation",
  labelOrder: "The order of the labels",
};

/** Something with a name in the database, under the id by which the design keeps notes on it. */
interface Noted {
  id: string;
  name: string;
}

export function ModelNotes({ design, model }: ModelProps): ReactElement {
  const { lineage, tableOf, joinTableOf } = cachedCompilation(design);
  const holderId = tableOf(model.id) ? model.id : (lineage.kindsOf(model)[0]?.id ?? model.id);
  const tables = [tableOf(holderId), ...model.associations.map(({ id }) => joinTableOf(holderId, id)?.table)];
  const made = tables
    .flatMap((table) => (table ? [table, ...table.columns, ...rulesOf(table)] : []))
    .flatMap(({ origin, name }) => (origin?.modelId === model.id ? { id: origin.id, name } : []));
  const stored = { id: derivedId(model.id, "stored"), name: `'${storedValueOf(model)}' as a type` };
  // A field that shares its column with a sibling's is the origin of none.
  const sharing = model.fields.filter(({ id }) => !made.some((part) => part.id === id));
  return <UpgradeNotes design={design} parts={[...made, ...sharing, stored]} />;
}

/** What the design remembers of these parts for upgrades: former names, answers to blockers, and what an import left open. */
export function UpgradeNotes({ design, parts }: { design: Design; parts: Noted[] }): ReactElement | undefined {
  const maps = [design.formerNames, design.answers, design.adopt ?? {}];
  const noted = parts.filter(({ id }) => maps.some((map) => Object.hasOwn(map, id)));
  if (noted.length === 0) return undefined;
  return (
    <Section title="Remembered for upgrades">
      <More label={`Former names, answers and more (${noted.length})`}>
        {noted.map((part) => (
          <NotesOf key={part.id} design={design} part={part} />
        ))}
      </More>
    </Section>
  );
}

function NotesOf({ design, part: { id, name } }: { design: Design; part: Noted }): ReactElement {
  const { edit } = useEditorStore().getState();
  const [names = [], answer = {}, adoption = {}] = [design.formerNames[id], design.answers[id], design.adopt?.[id]];
  const answers = useForm(answer, (current, changes) =>
    setNote(current, "answers", id, orNothing(changed(answer, changes))),
  );
  const open = useForm(adoption, (current, changes) =>
    setNote(current, "adopt", id, orNothing(changed(adoption, changes))),
  );
  const { conversion } = answer;
  const scope = { kind: "value", modelId: useEditor(({ selection }) => selection.ids[0]) } as const;
  const forget = (former: string): void =>
    edit("Forget a former name", (current) =>
      setNote(current, "formerNames", id, orNothing(names.filter((other) => other !== former))),
    );
  return (
    <Subform name={name}>
      {names.length > 0 && (
        <Property label="Was called">
          <Chips items={names.map((former) => ({ id: former, name: former }))} onRemove={forget} />
        </Property>
      )}
      {answer.fill !== undefined && (
        <Property label="Empty rows">
          <TextEdit
            sql={scope}
            label="What empty rows get"
            value={answer.fill}
            accepts={isFilled}
            apply={(current, fill) => answers.update(current, { fill })}
          />
        </Property>
      )}
      {conversion && (
        <Property label="Conversion">
          <TextEdit
            sql={scope}
            label="Conversion"
            value={conversion.expression}
            accepts={isFilled}
            apply={(current, expression) => answers.update(current, { conversion: { ...conversion, expression } })}
          />
          <Hint>
            From {conversion.from} to {conversion.to}.
          </Hint>
        </Property>
      )}
      {orNothing(answer) && (
        <Button
          size="small"
          className="w-fit"
          onClick={() => edit("Withdraw an answer", (current) => setNote(current, "answers", id, undefined))}
        >
          Withdraw the answer
        </Button>
      )}
      {orNothing(adoption) && <Hint>The import left this open, so an upgrade keeps what the database has for:</Hint>}
      {(Object.keys(LEFT_OPEN) as (keyof Adoption)[])
        .filter((kind) => adoption[kind])
        .map((kind) => (
          <Checkbox
            key={kind}
            checked
            label={LEFT_OPEN[kind]}
            onChange={() => open.set("Adoption", { [kind]: undefined })}
          />
        ))}
    </Subform>
  );
}
