import type { ReactElement } from "react";
import { RadioCards } from "@/components/ui";
import { DIALECTS, type Dialect } from "@/lib/design/dialect";

const CHOICES = (["postgres", "sqlite", "mysql"] as const).map((value) => ({
  value,
  label: DIALECTS[value].label,
  hint: DIALECTS[value].versions,
}));

export function DialectChoice(props: { value: Dialect; onChange: (dialect: Dialect) => void }): ReactElement {
  return <RadioCards label="Database" choices={CHOICES} {...props} />;
}
