import { expect, test } from "vitest";
import { cutToWidth, fillingName, textWidth, wrappedLines } from "./text";

test("text is cut between whole characters", () => {
  expect(cutToWidth("short", 100, textWidth)).toBe("short");
  expect(cutToWidth("🐕🐕🐕🐕🐕", 70, textWidth)).toBe("🐕🐕…");
});

test("prose breaks at spaces, and text without any between characters", () => {
  expect(wrappedLines("one two three\n\n顧客注文明細", 60)).toEqual(["one two", "three", "", "顧客注文", "明細"]);
});

test("a name fills its box by breaking between its words, in any script", () => {
  const size = { width: 240, height: 240 };
  expect(fillingName("ArtistCommentaryVersion", size).lines).toEqual(["Artist", "Commentary", "Version"]);
  expect(fillingName("ПользовательСистемы", size).lines).toEqual(["Пользователь", "Системы"]);
  expect(fillingName("x".repeat(63), size).lines).toEqual([expect.stringMatching(/^x+…$/)]);
});
