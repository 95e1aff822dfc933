import { type ReactElement, useEffect, useEffectEvent } from "react";

const SHOWN_MS = 6000;

/** A sentence that needs no answer, and goes by itself. */
export function Toast({ text, onClose }: { text: string; onClose: () => void }): ReactElement {
  const close = useEffectEvent(onClose);
  useEffect(() => {
    const timer = setTimeout(close, SHOWN_MS);
    return () => clearTimeout(timer);
  }, []);
  return (
    <p
      role="status"
      className="wrap-anywhere fixed bottom-20 left-1/2 z-40 max-w-lg -translate-x-1/2 rounded-lg bg-ink px-3 py-2 text-surface shadow-float"
    >
      {text}
    </p>
  );
}
