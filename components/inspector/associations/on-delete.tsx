import type { ReactElement } from "react";
import { useFeatures } from "@/components/editor/dialect";
import type { ReferentialAction } from "@/lib/design/association";
import { type Form, useForm } from "../forms/form";
import { Hint } from "../forms/layout";

export const ON_DELETE = {
  cascade: "Delete this too",
  setNull: "Empty the link",
  setDefault: "Set the default",
  restrict: "Refuse at once",
};

/** Those that the design's database has. */
export function useActions(): Partial<typeof ON_DELETE> {
  const { setDefault: _, ...others } = ON_DELETE;
  return useFeatures()("setDefault") ? ON_DELETE : others;
}

interface Acting {
  onDelete?: ReferentialAction;
}

interface OnDeleteProps {
  link: Acting;
  update: Form<Acting>["update"];
  hasKey: boolean;
  /** Those of `ON_DELETE` that this kind of link can take. */
  actions: Partial<typeof ON_DELETE>;
}

/** What becomes of a row when the one that it points at is deleted. */
export function OnDelete({ link, update, hasKey, actions }: OnDeleteProps): ReactElement {
  const form = useForm(link, update);
  return (
    <>
      {form.choice("onDelete", "On delete", hasKey ? "Refuse" : "Leave it", actions)}
      {!hasKey && link.onDelete && <Hint>With no foreign key, the exported classes do this, not the database.</Hint>}
    </>
  );
}
