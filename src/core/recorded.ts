// A fact that rests on several files is kept with all that was read for it. It holds wherever those reads give the same.
import { memoize, memoizeWeakly } from './collections.js';
import { messageOf, UncheckableError } from './errors.js';
import { Files } from './files.js';
import type { Snapshot } from './snapshot.js';

type Method = 'list' | 'kind' | 'children' | 'read' | 'isExecutable' | 'isTracked';

export interface Recording<Value = unknown> {
  /** Each question to the snapshot, as a method and a path, with its answer. */
  reads: [question: string, answer: string][];
  value: Value;
}

/** Where recordings are kept between runs. */
export interface RecordingStore {
  load(key: string): Recording | undefined;
  save(key: string, recording: Recording): void;
}

const askerOf = memoizeWeakly((snapshot: Snapshot) =>
  memoize((question: string): Promise<unknown> => {
    const cut = question.indexOf(' ');
    return snapshot[question.slice(0, cut) as Method](question.slice(cut + 1));
  }),
);

function answerTo(snapshot: Snapshot, question: string): Promise<string> {
  return askerOf(snapshot)(question).then(
    (answer) =>
      Buffer.isBuffer(answer)
        ? `=${answer.toString('latin1')}`
        : String(Array.isArray(answer) ? answer.toSorted().join('\0') : answer),
    (error: unknown) => {
      if (error instanceof UncheckableError) return `!${messageOf(error)}`;
      throw error;
    },
  );
}

async function holdsIn(snapshot: Snapshot, { reads }: Recording): Promise<boolean> {
  // In their order, since a file is read only once it is known to be there.
  for (const [question, answer] of reads) if ((await answerTo(snapshot, question)) !== answer) return false;
  return true;
}

async function record<Value>(snapshot: Snapshot, compute: (files: Files) => Promise<Value>): Promise<Recording<Value>> {
  const questions = new Set<string>();
  const watched =
    <Answer>(method: Method) =>
    (path = ''): Promise<Answer> => {
      questions.add(`${method} ${path}`);
      return askerOf(snapshot)(`${method} ${path}`) as Promise<Answer>;
    };
  const value = await compute(
    new Files({
      list: watched('list'),
      kind: watched('kind'),
      children: watched('children'),
      read: watched('read'),
      isExecutable: watched('isExecutable'),
      isTracked: watched('isTracked'),
      isMetered: snapshot.isMetered,
    }),
  );
  const reads: Recording['reads'] = [];
  for (const question of questions) reads.push([question, await answerTo(snapshot, question)]);
  return { reads, value };
}

class Recordings {
  store?: RecordingStore;
  readonly #latest = new Map<string, Recording>();

  /** `compute` must read only through the files that it is given, and return plain data that nobody changes. */
  async recall<Value>({ snapshot }: Files, key: string, compute: (files: Files) => Promise<Value>): Promise<Value> {
    let recording = this.#latest.get(key) ?? this.store?.load(key);
    if (!recording || !(await holdsIn(snapshot, recording))) {
      recording = await record(snapshot, compute);
      this.store?.save(key, recording);
    }
    this.#latest.set(key, recording);
    return recording.value as Value;
  }
}

export const recordings = new Recordings();
