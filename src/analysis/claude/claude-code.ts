import { own, words } from '../../core/collections.js';
import type { Shape } from './shapes.js';
import tables from './tables.json' with { type: 'json' };

// What the rules know of Claude Code. scripts/claude/ generates tables.json; the rest is only in the documentation.
export const CLAUDE_CODE_VERSION = tables.version;

export interface HookEvent {
  /** What the matcher is tested against: tool names, one of some values, or free text. Absent where it is dropped. */
  matcher?: 'tool' | 'free' | string[];
  /** What exit code 2 does. `feedback` is too late to block, but shows stderr to Claude. */
  exit2: 'blocks' | 'feedback' | 'shown' | 'ignored' | 'unknown';
  handlers: string[];
  /** What goes on when the hook does not block. */
  proceeds?: string;
}

const ALL = words('command http mcp_tool prompt agent');
const NO_MODEL = words('command http mcp_tool');
const LOCAL = words('command mcp_tool');

const event = (exit2: HookEvent['exit2'], handlers: string[], matcher?: string, proceeds?: string): HookEvent => ({
  exit2,
  handlers,
  proceeds,
  matcher: matcher === undefined || matcher === 'tool' || matcher === 'free' ? matcher : words(matcher),
});

const DOCUMENTED: Record<string, HookEvent> = {
  PreToolUse: event('blocks', ALL, 'tool', 'the tool call goes through'),
  PermissionRequest: event('ignored', ALL, 'tool'),
  PermissionDenied: event('ignored', ALL, 'tool'),
  PostToolUse: event('feedback', ALL, 'tool'),
  PostToolUseFailure: event('feedback', ALL, 'tool'),
  PostToolBatch: event('blocks', ALL),
  UserPromptSubmit: event('blocks', ALL, undefined, 'the prompt goes through'),
  UserPromptExpansion: event('blocks', ALL, 'free', 'the command runs'),
  Stop: event('blocks', ALL, undefined, 'Claude stops all the same'),
  TeammateIdle: event('blocks', ALL),
  SubagentStop: event('blocks', ALL, 'free', 'the agent stops all the same'),
  TaskCreated: event('blocks', ALL),
  TaskCompleted: event('blocks', ALL),
  SubagentStart: event('shown', NO_MODEL, 'free'),
  SessionStart: event('shown', LOCAL),
  Setup: event('shown', LOCAL),
  SessionEnd: event('shown', NO_MODEL),
  PreCompact: event('blocks', NO_MODEL),
  PostCompact: event('shown', NO_MODEL),
  Notification: event(
    'ignored',
    NO_MODEL,
    `permission_prompt idle_prompt auth_success elicitation_dialog elicitation_url_dialog
    elicitation_complete elicitation_response agent_needs_input agent_completed
    quota_auto_resume_fired quota_auto_resume_stale quota_auto_resume_disabled`,
  ),
  ConfigChange: event('blocks', NO_MODEL),
  StopFailure: event('ignored', NO_MODEL),
  InstructionsLoaded: event('ignored', NO_MODEL),
  FileChanged: event('shown', NO_MODEL, 'free'),
  CwdChanged: event('shown', NO_MODEL),
  DirectoryAdded: event('ignored', NO_MODEL),
  Elicitation: event('blocks', NO_MODEL, 'free'),
  ElicitationResult: event('blocks', NO_MODEL, 'free'),
  WorktreeCreate: event('blocks', NO_MODEL),
  WorktreeRemove: event('blocks', NO_MODEL),
  PreModelSwitch: event('blocks', ALL, 'free'),
  PreSkillShellCommand: event('blocks', ALL, 'free', 'the command runs'),
  MessageDisplay: event('ignored', NO_MODEL),
};

export const EVENT_DATA: Record<string, { input: string[]; reply: string[]; values?: string[] }> = tables.events;
export const COMMON_INPUT: string[] = tables.commonInput;

/** Of an event that the documentation does not describe, nothing is ruled out. */
export const EVENTS: Record<string, HookEvent> = Object.fromEntries(
  Object.entries(EVENT_DATA).map(([name, { values }]) => {
    const known = own(DOCUMENTED, name) ?? event('unknown', ALL, 'free');
    return [name, { ...known, matcher: values ?? known.matcher }];
  }),
);

/** On these, `onFailure` is not read. */
export const NEVER_FAIL_CLOSED = words('Stop SubagentStop TaskCompleted TeammateIdle');

/** On these, plain stdout with exit 0 joins the context. */
export const CONTEXT_EVENTS = words('UserPromptSubmit UserPromptExpansion SessionStart');

/** These take a top-level `decision: "block"`. On PreToolUse it is deprecated, and still works. */
export const DECISION_EVENTS = words(`PreToolUse PostToolUse PostToolUseFailure PostToolBatch UserPromptSubmit
  UserPromptExpansion Stop SubagentStop ConfigChange PreCompact TaskCreated`);

export const PERMISSION_DECISIONS = words('allow deny ask defer');

export const HANDLERS: Record<string, { required: string[]; optional: string[]; shapes: Record<string, Shape> }> =
  Object.fromEntries(
    Object.entries(tables.handlers).map(([type, { keys, required }]) => [
      type,
      {
        required: required.filter((key) => key !== 'type'),
        optional: Object.keys(keys).filter((key) => !required.includes(key)),
        shapes: keys as Record<string, Shape>,
      },
    ]),
  );

export const TOOL_INPUTS: Record<string, string[]> = {
  ...Object.fromEntries(Object.entries(tables.toolInputs).filter(([, fields]) => fields.length > 0)),
  MultiEdit: words('file_path edits'),
  PowerShell: words('command description timeout run_in_background'),
};

/** The fields of `tool_response`, for the tools whose result is one object. */
export const TOOL_OUTPUTS: Record<string, string[]> = tables.toolOutputs;

/** Still met in the wild, where they do no harm. */
export const RETIRED_TOOLS = words('MultiEdit BashOutput KillBash KillShell LS NotebookRead SlashCommand TodoRead');

export const TOOLS = words(`Agent Artifact AskUserQuestion Bash CronCreate CronDelete CronList Edit EndConversation
  EnterPlanMode EnterWorktree ExitPlanMode ExitWorktree Glob Grep ListAgents ListMcpResourcesTool LSP Monitor
  NotebookEdit PowerShell PushNotification Read ReadMcpResourceTool RemoteTrigger ReportFindings ScheduleWakeup
  SendMessage SendUserFile ShareOnboardingGuide Skill TaskCreate TaskGet TaskList TaskOutput TaskStop TaskUpdate
  TodoWrite ToolSearch WaitForMcpServers WebFetch WebSearch Workflow Write SubagentHandback SendFeedback`).concat(
  Object.keys(tables.toolInputs),
  'Task',
  RETIRED_TOOLS,
);

const DOCUMENTED_ONLY = words('awaySummaryEnabled axScreenReader');

/** Keys that the shared file cannot set, by where they are read. */
export const SETTINGS = {
  managed: words(`allowAllClaudeAiMcps allowedChannelPlugins allowManagedHooksOnly allowManagedMcpServersOnly
    allowManagedPermissionRulesOnly blockedMarketplaces browserExternalPageTools channelsEnabled claudeMd
    disableBrowserExternalNavigation disableCommandPluginSources disableMobileSimulatorTools disableSideloadFlags
    forceLoginGatewayUrl forceRemoteSettingsRefresh parentSettingsBehavior pluginSuggestionMarketplaces
    pluginTrustMessage policyHelper requiredMaximumVersion requiredMinimumVersion sshHostAllowlist
    strictKnownMarketplaces strictPluginOnlyCustomization wslInheritsWindowsSettings`),
  user: words(`askUserQuestionTimeout autoMode dialogExpiry footerLinksRegexes pluginConfigs
    processWrapper skipAutoPermissionPrompt spellcheck sshConfigs vimInsertModeRemaps`),
  local: words('skipDangerousModePermissionPrompt syncClaudeAiSkills useAutoModeDuringPlan'),
  nowhere: words(`mcpServers autoConnectIde autoInstallIdeExtension diffTool externalEditorContext
    permissionExplainerEnabled teammateDefaultModel`),
};

export const SETTING_SHAPES = tables.settings as unknown as Record<string, Shape>;
export const SETTING_NAMES = [...Object.keys(SETTING_SHAPES), 'hooks', ...DOCUMENTED_ONLY];

/** Keys, nested ones with dots, that the SDK says a project cannot set. */
export const NOT_FROM_PROJECT: string[] = tables.notFromProject;

/** A value of another type here is known to lose the whole file. Elsewhere a later version may accept more. */
export const STRICT_SETTINGS = words(`env permissions hooks attribution sandbox statusLine worktree disableAllHooks
  enableAllProjectMcpServers includeCoAuthoredBy alwaysThinkingEnabled respectGitignore model outputStyle apiKeyHelper
  language cleanupPeriodDays enabledMcpjsonServers disabledMcpjsonServers claudeMdExcludes companyAnnouncements
  availableModels enabledPlugins extraKnownMarketplaces`);

/** The settings that hold a command line. */
export const COMMAND_SETTINGS = words(`statusLine.command subagentStatusLine.command fileSuggestion.command apiKeyHelper
  awsAuthRefresh awsCredentialExport gcpAuthRefresh otelHeadersHelper`);

export const PERMISSION_LISTS = words('allow ask deny');
export const PERMISSION_KEYS = Object.keys(tables.settings.permissions.keys);
export const PERMISSION_MODES = words('default manual acceptEdits plan dontAsk bypassPermissions auto');

/** Fields of frontmatter, with their values where those are a closed set. */
export type Fields = Record<string, 'any' | 'boolean' | 'number' | 'text' | string[]>;

const EFFORTS = words('low medium high xhigh max');

export const SKILL_FIELDS: Fields = {
  name: 'any',
  description: 'text',
  when_to_use: 'text',
  'argument-hint': 'any',
  arguments: 'any',
  'disable-model-invocation': 'boolean',
  'user-invocable': 'boolean',
  background: 'boolean',
  'allowed-tools': 'any',
  'disallowed-tools': 'any',
  model: 'any',
  effort: EFFORTS,
  shell: words('bash powershell'),
  context: ['fork'],
  agent: 'any',
  hooks: 'any',
  paths: 'any',
  metadata: 'any',
  license: 'any',
  compatibility: 'any',
};

export const AGENT_FIELDS: Fields = {
  name: 'any',
  description: 'text',
  tools: 'any',
  disallowedTools: 'any',
  model: 'any',
  permissionMode: PERMISSION_MODES,
  effort: EFFORTS,
  skills: 'any',
  memory: words('user project local'),
  isolation: ['worktree'],
  color: words('red blue green yellow purple orange pink cyan'),
  maxTurns: 'number',
  background: 'boolean',
  initialPrompt: 'any',
  mcpServers: 'any',
  omitClaudeMd: 'boolean',
  autoCompactWindow: 'any',
  observer: 'any',
  observerMessage: 'any',
  hooks: 'any',
};

export const MODEL_ALIASES = words('sonnet opus haiku fable inherit default opusplan best');
export const PORTABLE_SKILL_FIELDS = words('name description license compatibility metadata allowed-tools');

export const MCP_REMOTE_TYPES = words('http streamable-http sse ws');
export const MCP_FIELDS = words('type command args env url headers headersHelper oauth timeout alwaysLoad');
export const MCP_RESERVED_NAMES = ['workspace', 'claude-in-chrome', 'computer-use', 'Claude Preview', 'Claude Browser'];

export const SIZES = {
  memoryLines: 200,
  /** The limits on lines are advice, so a little over them is only a notice. */
  leeway: 1.1,
  memoryBytes: 4 * 2 ** 20,
  importHops: 4,
  skillLines: 500,
  skillTokens: 5000,
  listedDescription: 1536,
  portableDescription: 1024,
  portableName: 64,
  compatibility: 500,
  /** 1% of a 200,000-token window. */
  listingTokens: 2000,
  sessionEndSeconds: 60,
};

/** Files that an `@` import was seen to skip. The client goes by a list of its own, which it does not publish. */
export const UNIMPORTED_EXTENSIONS =
  words(`.mdx .mdc .markdown .jsonc .json5 .jsonl .tsv .prisma .tf .pdf .png .jpg .svg .docx
  .xlsx .ipynb .mmd .feature .example .template .j2`);
