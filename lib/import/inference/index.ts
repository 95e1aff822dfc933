import type { Design } from "../../design/design";
import { dialectOf } from "../../design/dialect";
import { derivedId } from "../../design/id";
import { compilation } from "../../schema/compile";
import type { Reader } from "../../upgrade/reader";
import type { ImportOptions } from "../imported";
import { counting } from "../progress";
import { pairsOf, type Subject } from "./candidates";
import { proposeManyToMany } from "./joins";
import { proposeNewTargets, proposePolymorphic, Targets } from "./polymorphism";
import type { Inference, Proposal } from "./proposal";
import { Sampler } from "./sampler";
import { proposeNewSubclasses, proposeSubclasses } from "./subclasses";

export { acceptProposals } from "./accept";
export type { Inference, Proposal } from "./proposal";

export interface InferenceOptions extends ImportOptions {
  /** For all the sampling together. */
  limitMs?: number;
}

/** Proposes subclasses, polymorphic and many-to-many associations for a design imported from this database. It only reads. */
export function proposeModels(
  design: Design,
  reader: Pick<Reader, "withRows">,
  { limitMs = 15_000, onProgress }: InferenceOptions = {},
): Promise<Inference> {
  const compiled = compilation(design);
  const subjects = design.models.flatMap((model): Subject[] => {
    const table = compiled.tableOf(model.id);
    return table?.origin?.id === model.id && !table.external ? [{ model, table }] : [];
  });
  const isRails = subjects.some(({ table }) => table.name === "ar_internal_metadata");
  // Rows hold the value of a renamed or deleted subclass until the next upgrade.
  const former = [
    ...(design.retiredModels ?? []).map(({ storedAs }) => storedAs),
    ...design.models.flatMap(({ id }) => design.formerNames[derivedId(id, "stored")] ?? []),
  ];
  return reader.withRows(async (ask) => {
    const sampler = new Sampler(ask, dialectOf(design), limitMs);
    const proposals: Proposal[] = [];
    const add = (proposal: Proposal | undefined): unknown => proposal && proposals.push(proposal);
    for (const subject of counting(subjects, "Tables searched for subclasses", onProgress)) {
      const type = compiled.typeColumnOf(subject.model.id);
      if (type) proposals.push(...(await proposeNewSubclasses(sampler, subject, type, former)));
      else add(await proposeSubclasses(sampler, subject, isRails));
    }
    const targets = new Targets(subjects, proposals);
    for (const subject of counting(subjects, "Tables searched for polymorphic associations", onProgress)) {
      for (const pair of pairsOf(subject)) add(await proposePolymorphic(sampler, subject, pair, targets));
      for (const model of [subject.model, ...compiled.lineage.descendantsOf(subject.model)]) {
        for (const link of model.associations.filter((association) => association.kind === "polymorphic")) {
          const pair = compiled.pairOf(model.id, link);
          if (pair) proposals.push(...(await proposeNewTargets(sampler, { ...subject, model }, link, pair, targets)));
        }
      }
    }
    for (const subject of counting(subjects, "Tables searched for join tables", onProgress))
      add(await proposeManyToMany(sampler, subject, compiled));
    return { proposals, unchecked: sampler.unchecked };
  });
}
