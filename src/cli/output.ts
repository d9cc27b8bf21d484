export const EXIT = { passed: 0, failed: 1, couldNotCheck: 2 } as const;

export function print(text: string): void {
  process.stdout.write(text);
}

export function usesColour(): boolean {
  return process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}
