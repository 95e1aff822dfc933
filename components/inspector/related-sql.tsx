import { FileCode, Table2 } from "lucide-react";
import type { ReactElement } from "react";
import { type Definition, definitionKindWords } from "@/lib/design/definition";
import type { Design } from "@/lib/design/design";
import { cachedCompilation } from "@/lib/schema/compile/cache";
import { catalogOf, type WrittenName } from "@/lib/schema/references/catalog";
import { readSql } from "@/lib/sql/reader";
import { Section } from "./forms/layout";
import { type PlaceLink, PlaceLinks } from "./forms/place-links";

function relationsOf({ sql }: Definition, { dialect }: Design): WrittenName[] {
  const { relations, body } = readSql(sql, dialect);
  return [...relations, ...(body?.relations ?? [])];
}

/** The views, triggers and functions that name a table or view. */
export function UsedBySql({ design, relation }: { design: Design; relation: WrittenName }): ReactElement | undefined {
  const catalog = catalogOf(cachedCompilation(design).schema);
  const links = design.definitions
    .filter(({ sql }) => sql.toLowerCase().includes(relation.name.toLowerCase()))
    .filter((definition) =>
      relationsOf(definition, design).some((name) => catalog.relation(name) === catalog.relation(relation)),
    )
    .map(({ id, name, kind }) => ({
      name,
      detail: definitionKindWords(kind),
      icon: FileCode,
      place: { definitionId: id },
    }));
  return <LinkSection title="Used by SQL" links={links} />;
}

/** The models and views that a definition names. */
export function ReadBySql({
  design,
  definition,
}: {
  design: Design;
  definition: Definition;
}): ReactElement | undefined {
  const catalog = catalogOf(cachedCompilation(design).schema);
  const links = [...new Set(relationsOf(definition, design).map((name) => catalog.relation(name)))].flatMap(
    (found): PlaceLink | [] => {
      if (!found?.origin) return [];
      const { id, label, modelId, memberId } = found.origin;
      return "sql" in found
        ? { name: label, detail: definitionKindWords(found.kind), icon: FileCode, place: { definitionId: id } }
        : { name: label, detail: found.name, icon: Table2, place: { modelId, memberId } };
    },
  );
  return <LinkSection title="Uses" links={links} />;
}

function LinkSection({ title, links }: { title: string; links: PlaceLink[] }): ReactElement | undefined {
  if (links.length === 0) return undefined;
  return (
    <Section title={title} count={links.length}>
      <PlaceLinks links={links} />
    </Section>
  );
}
