import type { ReactElement } from "react";
import { Select } from "@/components/ui";
import { DEFINITION_KINDS, type Definition, definitionKindWords } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { identityOf, rewriteDefinition, updateDefinition } from "@/lib/design/edit/definitions";
import { RELATION_KINDS } from "@/lib/schema/references/catalog";
import { ObjectGrants } from "./access/object-grants";
import { useForm } from "./forms/form";
import { Heading } from "./forms/heading";
import { Hint, Property, Section } from "./forms/layout";
import { isFilled, TextEdit } from "./forms/text-edit";
import { ReadBySql, UsedBySql } from "./related-sql";

const KINDS = DEFINITION_KINDS.map((kind) => ({ value: kind, label: definitionKindWords(kind) }));
const ON_A_TABLE = ["trigger", "rule", "policy", "constraint", "index", "publicationTable"];
const WITH_ARGUMENTS = ["function", "procedure", "aggregate", "operator", "operatorClass"];

export function DefinitionInspector({ design, definition }: { design: Design; definition: Definition }): ReactElement {
  const { id, kind, sql } = definition;
  const given = identityOf(sql);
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
        <Hint>One CREATE statement: a view, function, trigger, policy, sequence, domain, extension or partition.</Hint>
      </Heading>
      <ReadBySql design={design} definition={definition} />
      {RELATION_KINDS.includes(kind) && <UsedBySql design={design} relation={definition} />}
      <Section title="Details">
        {given.kind === undefined && (
          <Property label="Kind">
            <Select
              aria-label="Kind"
              value={kind}
              options={KINDS}
              onChange={(chosen) => form.set("Kind", { kind: chosen })}
            />
          </Property>
        )}
        {given.name === undefined ? (
          <>
            {form.text("name", "Name", { code: true, accepts: isFilled })}
            {kind !== "cast" && form.text("schema", "Schema", { code: true, placeholder: "public" })}
          </>
        ) : (
          <Hint>Its SQL gives its name. Change that there, and what uses it follows.</Hint>
        )}
        {ON_A_TABLE.includes(kind) && given.on === undefined && form.text("on", "On table", { code: true })}
        {WITH_ARGUMENTS.includes(kind) &&
          form.text("arguments", "Arguments", { code: true, placeholder: "types, as in integer, text" })}
        {form.text("comment", "Comment", { rows: 2 })}
        {form.flag("external", "External: never made or changed")}
      </Section>
      <ObjectGrants design={design} definition={definition} />
    </>
  );
}
