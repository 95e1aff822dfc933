import "@fontsource-variable/inter";
import "@fontsource-variable/jetbrains-mono";
import "./globals.css";
import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactElement, ReactNode } from "react";

export const metadata: Metadata = {
  title: "Modelwright",
  description: "Draw models, export Drizzle code, and upgrade a database without writing a migration.",
};

/** Runs before the first paint, so that a chosen theme does not flash the other. */
const SET_THEME = `document.documentElement.dataset.theme = localStorage.getItem("modelwright.theme") ?? ""`;
/** Zod otherwise tries `new Function` as it loads, which the page's policy refuses and Firefox reports. */
const NO_EVAL = "globalThis.__zod_globalConfig = { jitless: true }";

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactElement> {
  const nonce = (await headers()).get("x-nonce") ?? undefined;
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script nonce={nonce} suppressHydrationWarning>
          {`${SET_THEME}; ${NO_EVAL}`}
        </script>
      </head>
      <body>{children}</body>
    </html>
  );
}
