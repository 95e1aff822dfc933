import { useRouter } from "next/navigation";
import { type ReactElement, useState } from "react";
import { deleteDesign } from "@/app/actions/designs";
import { useEditor } from "@/components/editor";
import { useDialect } from "@/components/editor/dialect";
import { FormDialog } from "@/components/workspace/form-dialog";
import { resultOf } from "@/components/workspace/requests";
import { useCloseDialog, useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { DialectChoice } from "./dialect-choice";
import { NameDialog } from "./name-dialog";
import { useCreateDesign } from "./use-create-design";

export function NewDesignDialog(): ReactElement {
  const create = useCreateDesign();
  const [dialect, setDialect] = useState(useDialect());
  return (
    <NameDialog
      title="New design"
      verb="Create"
      initial="Untitled"
      onSubmit={(name) => create({ from: "nothing", name, dialect })}
      onClose={useCloseDialog()}
    >
      <DialectChoice value={dialect} onChange={setDialect} />
    </NameDialog>
  );
}

export function RenameDesignDialog(): ReactElement {
  const edit = useEditor((state) => state.edit);
  return (
    <NameDialog
      title="Rename this design"
      verb="Rename"
      initial={useEditor(({ design }) => design.name)}
      onSubmit={async (name) => edit("Rename the design", (design) => ({ ...design, name }))}
      onClose={useCloseDialog()}
    />
  );
}

export function DuplicateDesignDialog(): ReactElement {
  const create = useCreateDesign();
  const id = useWorkspace((state) => state.id);
  return (
    <NameDialog
      title="Duplicate this design"
      verb="Duplicate"
      initial={useEditor(({ design }) => `${design.name} copy`)}
      onSubmit={(name) => create({ from: "copy", id, name })}
      onClose={useCloseDialog()}
    />
  );
}

export function DeleteDesignDialog(): ReactElement {
  const router = useRouter();
  const { id, save } = useWorkspaceStore().getState();
  const remove = async (): Promise<void> => {
    await save();
    await resultOf(deleteDesign(id));
    router.push("/");
  };
  return (
    <FormDialog
      title={useEditor(({ design }) => `Delete ${design.name}?`)}
      description="No database is touched. You can bring the design back from Deleted designs, with its versions and its Sandbox."
      verb="Delete"
      danger
      onSubmit={remove}
      onClose={useCloseDialog()}
    />
  );
}
