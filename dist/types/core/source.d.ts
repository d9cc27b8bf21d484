export interface Span {
    start: number;
    end: number;
}
export type Encoding = 'utf8' | 'utf8-bom' | 'utf16le' | 'utf16be' | 'latin1';
export interface Position {
    line: number;
    column: number;
}
/** A decoded file. Only LF ends a line, as in git, so that line numbers agree with a diff. */
export declare class Source {
    #private;
    readonly path: string;
    readonly text: string;
    readonly encoding: Encoding;
    constructor(path: string, text: string, encoding?: Encoding);
    get lineCount(): number;
    position(offset: number): Position;
    /** A line without its line end. */
    lineSpan(line: number): Span;
}
/** Binary search in ascending numbers. */
export declare function firstIndexAbove(sorted: readonly number[], value: number): number;
