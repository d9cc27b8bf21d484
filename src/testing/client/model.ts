// The scripted model: the Messages API on loopback. It also stands in for MCP servers, of which none is started.
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { ToolCall } from '../../analysis/claude/permission-matching.js';

export const PROMPT = 'Go on with the task.';

export interface ModelRequest {
  /** All that Claude Code has sent as the user's or the system's. */
  texts: string[];
  /** Without calls, it ends its turn. */
  reply(calls: readonly (ToolCall & { id: string })[]): void;
}

interface Body {
  system?: unknown;
  messages?: { role: string; content: unknown }[];
  tools?: unknown[];
  output_config?: { format?: { schema?: { properties?: object } } };
}

function textsIn(content: unknown): string[] {
  if (typeof content === 'string') return [content];
  const blocks = Array.isArray(content) ? (content as { text?: unknown; content?: unknown }[]) : [];
  return blocks.flatMap((block) => textsIn(block.text ?? block.content));
}

export class ScriptedModel {
  /** Gets the requests of the conversation. All others, such as a subagent's, are answered at once. */
  onRequest?: (request: ModelRequest) => void;
  #replies = 0;
  readonly #server = createServer((request, response) => {
    this.#answer(request, response).catch(() => response.writeHead(400).end('{}'));
  });

  get url(): string {
    return `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  async listen(): Promise<void> {
    await new Promise<void>((resolve, reject) => this.#server.on('error', reject).listen(0, '127.0.0.1', resolve));
  }

  close(): void {
    this.#server.close().closeAllConnections();
  }

  async #answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path = ''] = (request.url ?? '').split('?');
    if (request.method !== 'POST') return void response.writeHead(405).end('{}');
    if (path.startsWith('/mcp/')) return standInForMcp(path.slice('/mcp/'.length), await text(request), response);
    if (path !== '/v1/messages') return void response.writeHead(404).end('{}');
    const { system, messages = [], tools = [], output_config: output } = JSON.parse(await text(request)) as Body;
    const texts = [
      system,
      ...messages.filter(({ role }) => role !== 'assistant').map(({ content }) => content),
    ].flatMap(textsIn);
    // A hook of the type `prompt` asks for a verdict, which only a real model has.
    if ('ok' in (output?.format?.schema?.properties ?? {}))
      return this.#stream(response, [], '{"ok":true,"reason":"Not judged."}');
    const reply: ModelRequest['reply'] = (calls) => this.#stream(response, calls, 'Done.');
    if (this.onRequest && tools.length > 0 && texts.includes(PROMPT)) this.onRequest({ texts, reply });
    else reply([]);
  }

  #stream(response: ServerResponse, calls: Parameters<ModelRequest['reply']>[0], words: string): void {
    const blocks =
      calls.length === 0
        ? [
            [
              { type: 'text', text: '' },
              { type: 'text_delta', text: words },
            ],
          ]
        : calls.map(({ id, tool, input }) => [
            { type: 'tool_use', id, name: tool, input: {} },
            { type: 'input_json_delta', partial_json: JSON.stringify(input) },
          ]);
    const usage = { input_tokens: 1, output_tokens: 1 };
    const id = `msg_scripted_${++this.#replies}`;
    const events = [
      {
        type: 'message_start',
        message: { id, type: 'message', role: 'assistant', model: 'scripted', content: [], usage },
      },
      ...blocks.flatMap(([block, delta], index) => [
        { type: 'content_block_start', index, content_block: block },
        { type: 'content_block_delta', index, delta },
        { type: 'content_block_stop', index },
      ]),
      { type: 'message_delta', delta: { stop_reason: calls.length > 0 ? 'tool_use' : 'end_turn' }, usage },
      { type: 'message_stop' },
    ];
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.end(events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join(''));
  }
}

/** A server with one tool, which does nothing. */
function standInForMcp(tool: string, body: string, response: ServerResponse): void {
  const { id, method, params } = JSON.parse(body) as {
    id?: unknown;
    method: string;
    params?: { protocolVersion?: string };
  };
  if (id === undefined) return void response.writeHead(202).end();
  const results = new Map<string, object>([
    [
      'initialize',
      {
        protocolVersion: params?.protocolVersion,
        capabilities: { tools: {} },
        serverInfo: { name: 'stand-in', version: '1' },
      },
    ],
    ['tools/list', { tools: [{ name: decodeURIComponent(tool), inputSchema: { type: 'object' } }] }],
    ['tools/call', { content: [] }],
  ]);
  const answer = results.has(method)
    ? { result: results.get(method) }
    : { error: { code: -32601, message: 'No such method' } };
  response
    .writeHead(200, { 'content-type': 'application/json' })
    .end(JSON.stringify({ jsonrpc: '2.0', id, ...answer }));
}
