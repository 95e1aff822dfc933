import type { ReactElement } from "react";
import type { Design } from "@/lib/design/design";
import { plural } from "@/lib/design/inflection";

/** A design in figures. */
export function Contents({ design: { models, enums, definitions } }: { design: Design }): ReactElement {
  const associations = models.flatMap((model) => model.associations);
  const ofKind = (...kinds: string[]): number => associations.filter(({ kind }) => kinds.includes(kind)).length;
  const counts = Object.entries({
    model: models.length,
    subclass: models.filter(({ parentId }) => parentId !== undefined).length,
    field: models.reduce((sum, { fields }) => sum + fields.length, 0),
    association: ofKind("belongsTo", "manyToMany", "polymorphic"),
    enum: enums.length,
    "SQL definition": definitions.length,
  }).filter(([noun, count]) => count > 0 || noun === "model");
  return (
    <div className="grid grid-cols-1 gap-2">
      <ul aria-label="Contents" className="flex gap-2">
        {counts.map(([noun, count]) => (
          <li key={noun} className="flex-1 rounded-lg bg-sunken px-3 py-2 text-muted">
            <span className="block font-semibold text-ink text-lg">{count.toLocaleString("en-US")} </span>
            {count === 1 ? noun : plural(noun)}
          </li>
        ))}
      </ul>
      <p className="wrap-anywhere line-clamp-2 text-muted">
        {models
          .slice(0, 60)
          .map(({ name }) => name)
          .join(", ")}
      </p>
    </div>
  );
}
