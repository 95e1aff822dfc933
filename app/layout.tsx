import "./globals.css";
import type { Metadata } from "next";
import type { ReactNode } from "react";

export const metadata: Metadata = {
  title: { default: "Modelwright", template: "%s · Modelwright" },
  description: "Draw models, export Drizzle code, and upgrade PostgreSQL without writing a migration.",
};

/** Every page reads the store, and carries a nonce that is new for each request. */
export const dynamic = "force-dynamic";

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en" suppressHydrationWarning>
      <body>{children}</body>
    </html>
  );
}
