const UNUSUAL = /[^ -~]/gu;
const DIGIT = /\p{Nd}/u;
// Invisible marks of writing direction count too: right-to-left dates are full of them.
const SPACE = /[\s\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069]/;
const ALIKE: Readonly<Record<string, string | undefined>> = {
  "\u2010": "-",
  "\u2011": "-",
  "\u2212": "-",
  "\u2019": "'",
  "\u060c": ",",
  "İ": "i",
  "ı": "i",
  "ς": "σ",
};

/**
 * Text as the parsers compare it: lower case, with ASCII's digits and plain spaces. Indexes carry
 * over to the original, except after a digit from beyond the Basic Multilingual Plane.
 */
export function fold(text: string): string {
  return text.replace(UNUSUAL, foldCharacter).toLowerCase();
}

function foldCharacter(character: string): string {
  if (SPACE.test(character)) return " ";
  const code = character.codePointAt(0)!;
  if (code >= 0xff01 && code <= 0xff5e) return String.fromCharCode(code - 0xfee0); // Full width.
  if (!DIGIT.test(character)) return ALIKE[character] ?? character.toLowerCase();
  // Unicode keeps each script's digits in a run of ten, from zero.
  let start = code;
  while (DIGIT.test(String.fromCodePoint(start - 1))) start--;
  return String((code - start) % 10);
}
