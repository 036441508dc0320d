// Reads a file that the student has chosen, and works out which of the assignment's files it is.

/** The grader takes no larger submission. */
const LARGEST_FILE = 1 << 20;

/** Reads UTF-8 or UTF-16, and failing those Windows-1252, as the command does. */
function decode(bytes: Uint8Array): string {
  const utf16 = { 65534: "utf-16le", 65279: "utf-16be" }[((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)];
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export async function readWork(file: File): Promise<{ text: string } | { refusal: string }> {
  const bytes = file.size <= LARGEST_FILE ? await file.arrayBuffer().catch(() => undefined) : undefined;
  const text = bytes && decode(new Uint8Array(bytes));
  if (text === undefined || text.includes("\0")) return { refusal: "is not a text file of at most 1 MB" };
  return text.trim() ? { text } : { refusal: "is empty" };
}

/** Finds a file among `names`, even if a browser or an editor has added to its name, as in `moves (2).pl.txt`. */
export function placeOf(chosen: string, names: string[]): number | undefined {
  const plain = (name: string) => name.toLowerCase().replace(/^.*\//, "");
  const bare = plain(chosen).replace(/(\.\w+)\.txt$/, "$1");
  const spellings = [plain(chosen), bare, bare.replace(/( ?\(\d+\)|-\d+)(?=\.\w+$)/, "")];
  return spellings.map((spelling) => names.map(plain).indexOf(spelling)).find((place) => place >= 0);
}
