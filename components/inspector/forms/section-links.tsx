import { type ReactElement, useEffect, useRef, useState } from "react";

/** Leads to the inspector's main sections, which a wide model pushes far down. It finds them on the page. */
export function SectionLinks({ titles }: { titles: string[] }): ReactElement {
  const bar = useRef<HTMLElement>(null);
  const sectionOf = (title: string): Element | null | undefined =>
    bar.current?.closest("[data-inspector]")?.querySelector(`section[aria-label="${title}"]`);
  const [shown, setShown] = useState(titles);
  useEffect(() => {
    const found = titles.filter(sectionOf);
    if (found.join() !== shown.join()) setShown(found);
  });
  return (
    <nav ref={bar} aria-label="Sections" className="-mx-1.5 flex flex-wrap pb-1">
      {shown.map((title) => (
        <a
          key={title}
          href={`#${title}`}
          tabIndex={-1}
          className="rounded-md px-1.5 py-1 font-medium text-muted text-xs hover:bg-hover hover:text-ink"
          onClick={(event) => {
            event.preventDefault();
            sectionOf(title)?.scrollIntoView({ block: "start" });
          }}
        >
          {title}
        </a>
      ))}
    </nav>
  );
}
