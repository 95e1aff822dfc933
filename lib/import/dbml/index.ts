import type { Design, Gap } from "../../design/design";
import { DIALECTS, type Dialect } from "../../design/dialect";
import { displayName, nameKey, type QualifiedName } from "../../schema/schema";
import { designOf } from "../database/design";
import { labelsWithIds } from "../database/dialect-fields";
import { adoptionsOf } from "../implicit";
import type { Imported, ImportOptions, SourceFile } from "../imported";
import { readThroughJoin } from "../inference/many-to-many";
import { checkTablesIn } from "../limits";
import { counting } from "../progress";
import { inDialect } from "./dialects";
import { gapAt, type Place } from "./document";
import { parseDbml } from "./parse";
import { withPartials } from "./partials";
import { References, referencesIn } from "./references";
import { tableOf, takeRelationFields } from "./tables";

const STATED: [Dialect, RegExp][] = [
  ["postgres", /postgres/i],
  ["mysql", /mysql|mariadb/i],
  ["sqlite", /sqlite/i],
];

/** Imports DBML as the tables that its own SQL export makes. */
export async function importDbml(
  files: SourceFile[],
  name: string,
  { onProgress, dialect: named, target }: ImportOptions = {},
): Promise<Imported> {
  checkTablesIn(name, files, /^[ \t]*table\s[^{\n]{1,500}\s*\{/gim);
  const document = parseDbml(files, onProgress);
  const { gaps, dialect: written } = document;
  const stated = STATED.find(([, word]) => word.test(written?.name ?? ""))?.[0];
  const dialect = target ?? stated ?? named ?? "postgres";
  const [enums, partials] = [byName(document.enums, gaps), byName(document.partials, gaps)];
  const blocks = [...byName(document.tables, gaps).values()].map((block) => withPartials(block, partials, gaps));
  const notes = takeRelationFields(blocks, enums);
  const declared = Array.from(counting(blocks, "Reading tables", onProgress), (block) => tableOf(block, enums, gaps));
  const references = new References(declared, document.aliases, gaps);
  for (const reference of [...blocks.flatMap(referencesIn), ...document.references]) references.add(reference);

  const schema = {
    tables: [...declared, ...references.joinTables],
    enums: [...enums.values()].map(({ place: _, labels, ...type }) => ({ ...type, labels: labelsWithIds(labels) })),
    definitions: [],
  };
  const design = withJoinsRead(
    { ...designOf(dialect === "postgres" ? schema : inDialect(schema, blocks, dialect), name, onProgress), gaps },
    declared.length,
  );
  design.adopt = adoptionsOf(design, "counter", "keyName", "uniqueForm", "deferral");
  const skipped = [...gaps, ...notes, ...references.unmade];
  if (written && stated !== dialect) {
    const reason = `It is written for ${written.name}. Types are kept as they are, so change those that ${DIALECTS[dialect].label} lacks.`;
    skipped.push(gapAt(written.place, reason));
  }
  return { design, skipped };
}

/** The models from `firstJoin` on are join tables. An edit walks the whole design, so each gets one of only its three models. */
function withJoinsRead(design: Design, firstJoin: number): Design {
  const models = new Map(design.models.map((model) => [model.id, model]));
  for (const join of design.models.slice(firstJoin)) {
    const [one, other] = join.associations.filter((link) => link.kind === "belongsTo");
    if (!one || !other) continue;
    const three = [...new Set([join.id, one.targetId, other.targetId])].flatMap((id) => models.get(id) ?? []);
    for (const model of readThroughJoin({ ...design, models: three }, one, other).models) models.set(model.id, model);
  }
  return { ...design, models: [...models.values()] };
}

/** Of two blocks with one name, the first counts. */
function byName<Block extends QualifiedName & { place: Place }>(blocks: Block[], gaps: Gap[]): Map<string, Block> {
  const found = new Map<string, Block>();
  for (const block of blocks) {
    if (found.has(nameKey(block))) gaps.push(gapAt(block.place, `${displayName(block)} is declared twice.`));
    else found.set(nameKey(block), block);
  }
  return found;
}
