// What the browser keeps of one of the student's files: its text, its earlier versions, and its last download.

import { store, stored, storedJson, storedKeys } from "./dom";

export interface Version {
  text: string;
  reason: string;
  /** The first release kept no times. */
  time?: number;
}

interface History {
  /** The newest comes first. */
  versions: Version[];
  edited?: number;
  downloaded?: { time: number; text: string };
}

/** While the student types, a version is kept this often. */
const INTERVAL = 5 * 60 * 1000;
/** An edit that removes more characters than this keeps a version too. */
const LARGE_CUT = 80;
const MOST_VERSIONS = 30;
/** All the pages of a site share about five million characters. The newest version is kept whatever its size. */
const MOST_CHARACTERS = 300_000;
const WHILE_TYPING = "while you typed";

const historyKey = (key: string) => key.replace("grader ", "grader history ");
const historyOf = (key: string): History => ({ versions: [], ...(storedJson(historyKey(key)) as History | null) });

export class KeptFile {
  /** The text stands alone under this key, as it has since the first release. */
  readonly key: string;
  /** This stands in for the storage, where the browser refuses that. */
  private unkept: History | undefined;

  constructor(
    course: string,
    private readonly assignment: string,
    private readonly name: string,
  ) {
    this.key = `grader ${JSON.stringify([course, assignment, name])}`;
  }

  get text(): string | null {
    return stored(this.key);
  }

  get history(): History {
    return this.unkept ?? historyOf(this.key);
  }

  /** Lists the same file under other course names, the latest first, since the course may have been renamed. */
  elsewhere(): Version[] {
    const ending = `,${JSON.stringify([this.assignment, this.name]).slice(1)}`;
    const keys = storedKeys().filter((key) => key !== this.key && key.startsWith("grader [") && key.endsWith(ending));
    const versions = keys.map((key) => ({
      text: stored(key) ?? "",
      reason: `from the course ${key.slice("grader [".length, -ending.length)}`,
      time: historyOf(key).edited,
    }));
    return versions.sort((one, other) => (other.time ?? 0) - (one.time ?? 0));
  }

  /** Stores an edit, and says whether the browser allowed it. */
  save(text: string, before: string): boolean {
    // A tab that the browser had put to sleep may have missed what another tab wrote.
    if (this.text !== null && this.text !== before) this.remember(this.text, "from another tab");
    const isDue = Date.now() - (this.history.versions[0]?.time ?? 0) > INTERVAL;
    if (before.length - text.length > LARGE_CUT) this.remember(before, "before a large cut");
    else if (isDue) this.remember(before, WHILE_TYPING);
    this.record({ edited: Date.now() });
    // If the storage is full, the oldest versions make room for the work itself.
    for (let { versions } = this.history; !store(this.key, text); ) {
      if (
        versions.length === 0 ||
        !store(historyKey(this.key), JSON.stringify({ ...this.history, versions: versions.slice(0, -1) }))
      )
        return false;
      versions = versions.slice(0, -1);
    }
    return true;
  }

  remember(text: string, reason: string): void {
    const { versions } = this.history;
    if (!text.trim() || versions[0]?.text === text) return;
    const all = [{ text, reason, time: Date.now() }, ...versions.filter((version) => version.text !== text)];
    const size = () => all.reduce((sum, version) => sum + version.text.length, 0);
    while (all.length > 1 && (all.length > MOST_VERSIONS || size() > MOST_CHARACTERS)) {
      // Text that was replaced all at once is the likeliest to be missed, so it goes last.
      const routine = all.findLastIndex((version) => version.reason === WHILE_TYPING);
      all.splice(routine > 0 ? routine : -1, 1);
    }
    this.record({ versions: all });
  }

  record(fields: Partial<History>): void {
    const history = { ...this.history, ...fields };
    this.unkept = store(historyKey(this.key), JSON.stringify(history)) ? undefined : history;
  }
}
