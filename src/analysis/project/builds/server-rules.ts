// A framework's rules for what runs only on its server.
import { skipTrivia } from '../../../syntax/javascript.js';
import type { Build } from './build.js';

const isMarkedForServer = (text: string): boolean =>
  /^(['"])use server\1/.test(text.slice(skipTrivia(text, 0))) || /^import (['"])server-only\1/m.test(text);

export const isServerFile = ({ server }: Build, path: string, text: string): boolean =>
  server !== undefined &&
  (server.files.some((pattern) => pattern.test(path)) || (server.readsMarks === true && isMarkedForServer(text)));

export const isServerExport = ({ server }: Build, path: string, name: string): boolean =>
  server?.exports?.names.includes(name) === true && server.exports.files.test(path);
