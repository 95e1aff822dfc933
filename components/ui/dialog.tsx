"use client";

import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactElement, type ReactNode, useState } from "react";
import { classes } from "./classes";

export interface DialogProps {
  title: string;
  description?: ReactNode;
  /** The buttons, the main one last. */
  footer?: ReactNode;
  wide?: boolean;
  /** Left out, only its own buttons lead out of it. */
  onClose?: () => void;
  children?: ReactNode;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, description, footer, wide, onClose, children }: DialogProps): ReactElement {
  return (
    <Modal onClose={onClose} described={Boolean(description)} className={wide ? "w-3xl" : "w-lg"}>
      <div className="px-5 pt-4 pr-12 pb-2">
        <Radix.Title className="wrap-anywhere font-semibold text-base">{title}</Radix.Title>
        {description && <Radix.Description className="wrap-anywhere mt-1 text-muted">{description}</Radix.Description>}
      </div>
      <div className="grid min-h-0 grid-cols-1 gap-3 overflow-y-auto px-5 pt-1 pb-4">{children}</div>
      {footer && <div className="flex items-center justify-end gap-2 border-t px-5 py-3">{footer}</div>}
      {onClose && (
        <Radix.Close
          aria-label="Close"
          className="absolute top-3.5 right-3.5 grid size-7 place-items-center rounded-md text-muted hover:bg-hover"
        >
          <X aria-hidden className="size-4" />
        </Radix.Close>
      )}
    </Modal>
  );
}

interface ModalProps {
  onClose?: () => void;
  described?: boolean;
  /** Whether, on closing, the focus goes back to where it was. It does unless this says no. */
  returnsFocus?: () => boolean;
  className: string;
  children: ReactNode;
}

/** A dialog's bare frame. Its children bring the title. */
export function Modal({ onClose, described, returnsFocus, className, children }: ModalProps): ReactElement {
  // Radix gives the focus back only to a trigger of its own, and these dialogs have none.
  const [opener] = useState(() => globalThis.document?.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 bg-scrim" />
        <Radix.Content
          {...(!described && { "aria-describedby": undefined })}
          onCloseAutoFocus={() => {
            if (returnsFocus?.() === false) return;
            if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
          }}
          className={classes(
            "fixed top-[10vh] left-1/2 z-40 flex max-h-[82vh] max-w-[calc(100vw-2rem)] -translate-x-1/2 flex-col rounded-xl border bg-surface shadow-float outline-none",
            className,
          )}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
