import { type Dialect, dialectOf, type Feature, hasFeature } from "@/lib/design/dialect";
import { useEditor } from "./context";

export function useDialect(): Dialect {
  return useEditor(({ design }) => dialectOf(design));
}

/** Tells whether the design's database has a feature. A form leaves out what it lacks. */
export function useFeatures(): (feature: Feature) => boolean {
  const dialect = useDialect();
  return (feature) => hasFeature(dialect, feature);
}
