"use client";

import { type ReactElement, type ReactNode, useEffect, useState } from "react";
import { classes } from "./classes";

export interface SidePanelProps {
  /** Names the region, and the width that this browser remembers for it. */
  label: string;
  side: "left" | "right";
  width: number;
  min: number;
  max: number;
  children: ReactNode;
}

/** The most of the window that each side may take. At 1280 pixels this leaves the canvas room for its toolbar. */
const SHARES = { left: 0.2, right: 0.48 };

/** A panel whose inner edge can be dragged, or moved with the arrow keys. */
export function SidePanel({ label, side, width: initial, min, max, children }: SidePanelProps): ReactElement {
  const key = `modelwright.width.${label}`;
  const [width, setWidth] = useState(initial);
  useEffect(() => setWidth(Number(localStorage.getItem(key)) || initial), [key, initial]);
  const resize = (wanted: number): void => {
    const next = Math.round(Math.max(min, Math.min(max, innerWidth * SHARES[side], wanted)));
    setWidth(next);
    localStorage.setItem(key, String(next));
  };
  const isLeft = side === "left";
  return (
    <aside
      aria-label={label}
      style={{ width, maxWidth: `${SHARES[side] * 100}vw` }}
      className={classes("relative flex min-h-0 shrink-0 flex-col bg-surface", isLeft ? "border-r" : "border-l")}
    >
      {children}
      <hr
        tabIndex={0}
        aria-label={`Width of ${label}`}
        aria-orientation="vertical"
        aria-valuenow={width}
        aria-valuemin={min}
        aria-valuemax={max}
        className={classes(
          "absolute inset-y-0 z-10 h-full w-1.5 cursor-col-resize touch-none border-0 outline-none hover:bg-accent/40 focus-visible:bg-accent",
          isLeft ? "-right-1" : "-left-1",
        )}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => {
          if (event.currentTarget.hasPointerCapture(event.pointerId))
            resize(isLeft ? event.clientX : innerWidth - event.clientX);
        }}
        onDoubleClick={() => resize(initial)}
        onKeyDown={({ key: pressed }) => {
          if (pressed === "ArrowLeft" || pressed === "ArrowRight")
            resize(width + ((pressed === "ArrowRight") === isLeft ? 24 : -24));
        }}
      />
    </aside>
  );
}
