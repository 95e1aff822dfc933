import type { Id } from "../../design/id";

/** A way to read tables as models. It is plain JSON, and accepting it changes no table. */
export type Proposal = Told & (Subclasses | PolymorphicPair | JoinModel | NewSubclass | NewTarget);

interface Told {
  id: string;
  /** "Pet has the subclasses Cat and Dog". */
  summary: string;
  /** What the rows show, a sentence each. */
  evidence: string[];
  /** False where the rows allow it but do not bear it out, so that the user should have to choose it. */
  likely: boolean;
  modelId: Id;
}

export interface Subclasses {
  kind: "subclasses";
  typeFieldId: Id;
  /** What the type column holds for rows of the base model itself, where it holds anything. */
  baseValue?: string;
  subclasses: { name: string; value: string; fieldIds: Id[] }[];
}

export interface PolymorphicPair {
  kind: "polymorphic";
  name: string;
  idFieldId: Id;
  typeFieldId: Id;
  /** `value` is left out where the column holds those of the model's subclasses. */
  targets: { modelId: Id; value?: string }[];
}

export interface JoinModel {
  kind: "manyToMany";
  /** The join model's two belongs-to associations. */
  linkIds: [Id, Id];
}

/** One more for a family that the design has. */
export interface NewSubclass {
  kind: "subclass";
  name: string;
  value: string;
}

/** One more for a polymorphic association that the design has. `value` is as in `PolymorphicPair`. */
export interface NewTarget {
  kind: "target";
  linkId: Id;
  targetId: Id;
  value?: string;
}

export interface Inference {
  proposals: Proposal[];
  /** What could not be sampled, and why. Nothing is proposed for it. */
  unchecked: string[];
}
