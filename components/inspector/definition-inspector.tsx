import type { ReactElement } from "react";
import { useFeatures } from "@/components/editor/dialect";
import { Select } from "@/components/ui";
import { type Definition, definitionKindWords } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { DIALECTS, dialectOf } from "@/lib/design/dialect";
import { identityOf, rewriteDefinition, updateDefinition } from "@/lib/design/edit/definitions";
import { RELATION_KINDS } from "@/lib/schema/references/catalog";
import { ObjectGrants } from "./access/object-grants";
import { useForm } from "./forms/form";
import { Heading } from "./forms/heading";
import { Hint, Property, Section } from "./forms/layout";
import { isFilled, TextEdit } from "./forms/text-edit";
import { ReadBySql, UsedBySql } from "./related-sql";

const COMMON_KINDS = [
  "view",
  "function",
  "trigger",
  "policy",
  "sequence",
  "domain",
  "extension",
  "partition",
  "virtualTable",
  "event",
];
const ON_A_TABLE = ["trigger", "rule", "policy", "constraint", "index", "publicationTable"];
const WITH_ARGUMENTS = ["function", "procedure", "aggregate", "operator", "operatorClass"];

export function DefinitionInspector({ design, definition }: { design: Design; definition: Definition }): ReactElement {
  const { id, kind, sql } = definition;
  const has = useFeatures();
  const kinds = DIALECTS[dialectOf(design)].definitionKinds.map((value) => ({
    value,
    label: definitionKindWords(value),
  }));
  const examples = COMMON_KINDS.flatMap((common) => kinds.find(({ value }) => value === common)?.label ?? []);
  const given = identityOf(sql, design.dialect);
  const form = useForm(definition, (current, changes) => updateDefinition(current, id, changes));
  return (
    <>
      <Heading noun={definitionKindWords(kind)} name={definition.name} id={id}>
        <TextEdit
          sql={{ kind: "statement", definitionKind: kind }}
          label="SQL"
          rows={8}
          value={sql}
          accepts={isFilled}
          apply={(current, text) => rewriteDefinition(current, id, text)}
        />
        <Hint>
          One CREATE statement: a {examples.slice(0, -1).join(", ")} or {examples.at(-1)}.
        </Hint>
      </Heading>
      <ReadBySql design={design} definition={definition} />
      {RELATION_KINDS.includes(kind) && <UsedBySql design={design} relation={definition} />}
      <Section title="Details">
        {given.kind === undefined && (
          <Property label="Kind">
            <Select
              aria-label="Kind"
              value={kind}
              options={kinds}
              onChange={(chosen) => form.set("Kind", { kind: chosen })}
            />
          </Property>
        )}
        {given.name === undefined ? (
          <>
            {form.text("name", "Name", { code: true, accepts: isFilled })}
            {has("schemas") && kind !== "cast" && form.text("schema", "Schema", { code: true, placeholder: "public" })}
          </>
        ) : (
          <Hint>Its SQL gives its name. Change that there, and what uses it follows.</Hint>
        )}
        {ON_A_TABLE.includes(kind) && given.on === undefined && form.text("on", "On table", { code: true })}
        {!design.dialect &&
          WITH_ARGUMENTS.includes(kind) &&
          form.text("arguments", "Arguments", { code: true, placeholder: "types, as in integer, text" })}
        {!design.dialect && form.text("comment", "Comment", { rows: 2 })}
        {form.flag("external", "External: never made or changed")}
      </Section>
      {has("access") && <ObjectGrants design={design} definition={definition} />}
    </>
  );
}
