/** The first `length` characters of a text, with an ellipsis if there were more. */
export function shorten(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
