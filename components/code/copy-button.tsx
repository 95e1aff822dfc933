import { Check, Copy } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button } from "@/components/ui";

export function CopyButton({ text, label = "Copy" }: { text: string; label?: string }): ReactElement | undefined {
  const [copied, setCopied] = useState<string>();
  // Browsers give no clipboard to a page that another machine serves over plain HTTP.
  if (!navigator.clipboard) return undefined;
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    setCopied(text);
    setTimeout(() => setCopied(undefined), 2000);
  };
  return (
    <Button icon={copied === text ? Check : Copy} onClick={copy}>
      {copied === text ? "Copied" : label}
    </Button>
  );
}
