import type { Span } from '../../core/rule.js';

/** The little of Python and JavaScript that decides what a hook prints and how it exits. */
export type Code = Span &
  (
    | { is: 'constant'; value: string | number | boolean | null }
    | { is: 'concatenation'; parts: Code[] }
    | { is: 'name'; name: string }
    | { is: 'member'; object: Code; key: Code }
    | { is: 'call'; callee: Code; args: Code[]; named: Record<string, Code> }
    /** A key is absent where it is computed or spread. */
    | { is: 'object'; entries: [key: string | undefined, value: Code][] }
    | { is: 'function'; params: [name: string, fallback?: Code][]; body: Code[] }
    | { is: 'assignment'; target: Code; value: Code }
    /** `name` becomes the module or member `path`, such as `sys.exit`. */
    | { is: 'import'; name: string; path: string; isLocal: boolean }
    | { is: 'branch'; body: Code[]; isTrouble?: boolean }
    | { is: 'return'; value?: Code }
    /** `a || b` and `a or b`. */
    | { is: 'fallback'; parts: Code[] }
    /** Anything else. Its parts are run in order, and its value is unknown. */
    | { is: 'other'; parts: Code[] }
  );
