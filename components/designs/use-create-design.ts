import { useRouter } from "next/navigation";
import { useCallback } from "react";
import { createDesign, type NewDesign } from "@/app/actions/designs";
import { resultOf } from "@/components/workspace/requests";
import { useWorkspace } from "@/components/workspace/store";

/** Makes a design and goes to it. */
export function useCreateDesign(): (wanted: NewDesign) => Promise<void> {
  const router = useRouter();
  const save = useWorkspace((state) => state.save);
  return useCallback(
    async (wanted) => {
      await save();
      router.push(`/designs/${await resultOf(createDesign(wanted))}`);
    },
    [router, save],
  );
}
