import { Fragment, memo, type ReactElement, useEffect, useRef, useState } from "react";
import type { ThemedToken } from "shiki/core";

/** Code as text, which takes its colours once it scrolls into view. */
export const Highlighted = memo(function Highlighted({
  text,
  language,
}: {
  text: string;
  language: string;
}): ReactElement {
  const element = useRef<HTMLElement>(null);
  const [coloured, setColoured] = useState<{ text: string; lines: ThemedToken[][] }>();
  useEffect(() => {
    let isWanted = true;
    const observer = new IntersectionObserver(async (entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // If the highlighter cannot be fetched, plain text will do.
      const lines = await import("./highlight")
        .then(({ highlight }) => highlight(text, language))
        .catch(() => undefined);
      if (isWanted && lines) setColoured({ text, lines });
    });
    if (element.current) observer.observe(element.current);
    return () => {
      isWanted = false;
      observer.disconnect();
    };
  }, [text, language]);
  return (
    <code ref={element} className="block font-mono text-xs leading-5">
      {coloured?.text === text
        ? Array.from(coloured.lines.entries(), ([number, tokens]) => (
            <Fragment key={number}>
              {number > 0 && "\n"}
              {tokens.map(({ offset, color, content }) => (
                <span key={offset} style={{ color }}>
                  {content}
                </span>
              ))}
            </Fragment>
          ))
        : text}
    </code>
  );
});
