import { Code, Import } from "lucide-react";
import Image from "next/image";
import type { ReactElement } from "react";
import { ConnectionMenu } from "@/components/connections/connection-menu";
import { DesignsMenu } from "@/components/designs/designs-menu";
import { Button } from "@/components/ui";
import { useWorkspace, useWorkspaceStore } from "@/components/workspace/store";
import { FileName, SaveState } from "./save-state";
import { UserMenu } from "./user-menu";

export function TopBarTitle(): ReactElement {
  return (
    <>
      <h1 className="flex shrink-0 items-center gap-2 font-semibold">
        <Image src="/icon.svg" alt="" width={22} height={22} />
        <span className="max-xl:sr-only">Modelwright</span>
      </h1>
      <span aria-hidden className="text-line-strong">
        /
      </span>
      <DesignsMenu />
      <SaveState />
      <FileName />
    </>
  );
}

export function TopBarActions(): ReactElement {
  const { showDialog, showPanel, preview } = useWorkspaceStore().getState();
  const isCodeShown = useWorkspace(({ panel }) => panel === "code");
  return (
    <>
      <Button variant="ghost" icon={Import} onClick={() => showDialog("import")}>
        Import
      </Button>
      <Button
        variant="ghost"
        icon={Code}
        aria-expanded={isCodeShown}
        onClick={() => showPanel(isCodeShown ? undefined : "code")}
      >
        Code
      </Button>
      <ConnectionMenu />
      <Button variant="primary" onClick={preview}>
        Preview upgrade
      </Button>
      <UserMenu />
    </>
  );
}
