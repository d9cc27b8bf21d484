import { words } from '../../core/collections.js';

/** Everything that the rules know of Claude Code's names. A release that adds one needs only this file. */
export const CLAUDE_CODE_VERSION = '2.1.240';

export interface HookEvent {
  /** What the matcher is tested against: tool names, one of some values, or free text. Absent where it is dropped. */
  matcher?: 'tool' | 'free' | string[];
  /** What exit code 2 does. `feedback` is too late to block, but shows stderr to Claude. */
  exit2: 'blocks' | 'feedback' | 'shown' | 'ignored';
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

export const EVENTS: Record<string, HookEvent> = {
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
  SessionStart: event('shown', LOCAL, 'startup resume clear compact fork'),
  Setup: event('shown', LOCAL, 'init maintenance'),
  SessionEnd: event('shown', NO_MODEL, 'clear resume logout prompt_input_exit other'),
  PreCompact: event('blocks', NO_MODEL, 'manual auto'),
  PostCompact: event('shown', NO_MODEL, 'manual auto'),
  Notification: event(
    'ignored',
    NO_MODEL,
    `permission_prompt idle_prompt auth_success elicitation_dialog elicitation_url_dialog
    elicitation_complete elicitation_response agent_needs_input agent_completed`,
  ),
  ConfigChange: event('blocks', NO_MODEL, 'user_settings project_settings local_settings policy_settings skills'),
  StopFailure: event(
    'ignored',
    NO_MODEL,
    `rate_limit overloaded authentication_failed oauth_org_not_allowed billing_error
    invalid_request model_not_found server_error max_output_tokens unknown`,
  ),
  InstructionsLoaded: event('ignored', NO_MODEL, 'session_start nested_traversal path_glob_match include compact'),
  FileChanged: event('shown', NO_MODEL, 'free'),
  CwdChanged: event('shown', NO_MODEL),
  DirectoryAdded: event('ignored', NO_MODEL, 'slash_command register_repo_root'),
  Elicitation: event('blocks', NO_MODEL, 'free'),
  ElicitationResult: event('blocks', NO_MODEL, 'free'),
  WorktreeCreate: event('blocks', NO_MODEL),
  WorktreeRemove: event('ignored', NO_MODEL),
  MessageDisplay: event('ignored', NO_MODEL),
};

/** On these, plain stdout with exit 0 joins the context. */
export const CONTEXT_EVENTS = words('UserPromptSubmit UserPromptExpansion SessionStart');

/** These take a top-level `decision: "block"`. On PreToolUse it is deprecated, and still works. */
export const DECISION_EVENTS = words(`PreToolUse PostToolUse PostToolUseFailure PostToolBatch UserPromptSubmit
  UserPromptExpansion Stop SubagentStop ConfigChange PreCompact TaskCreated`);

export const PERMISSION_DECISIONS = words('allow deny ask defer');

export const COMMON_HANDLER_FIELDS = words('type if timeout statusMessage once');
export const HANDLERS: Record<string, { required: string[]; optional: string[] }> = {
  command: { required: ['command'], optional: words('args async asyncRewake shell') },
  http: { required: ['url'], optional: words('headers allowedEnvVars') },
  mcp_tool: { required: words('server tool'), optional: ['input'] },
  prompt: { required: ['prompt'], optional: ['model'] },
  agent: { required: ['prompt'], optional: ['model'] },
};

export const TOOL_INPUTS: Record<string, string[]> = {
  Write: words('file_path content'),
  Edit: words('file_path old_string new_string replace_all'),
  MultiEdit: words('file_path edits'),
  Bash: words('command description timeout run_in_background dangerouslyDisableSandbox'),
  PowerShell: words('command description timeout run_in_background'),
};

/** The second line holds older names, which are still met in the wild and do no harm. */
export const TOOLS = words(`Agent Artifact AskUserQuestion Bash CronCreate CronDelete CronList Edit EndConversation
  EnterPlanMode EnterWorktree ExitPlanMode ExitWorktree Glob Grep ListAgents ListMcpResourcesTool LSP Monitor
  NotebookEdit PowerShell PushNotification Read ReadMcpResourceTool RemoteTrigger ReportFindings ScheduleWakeup
  SendMessage SendUserFile ShareOnboardingGuide Skill TaskCreate TaskGet TaskList TaskOutput TaskStop TaskUpdate
  TodoWrite ToolSearch WaitForMcpServers WebFetch WebSearch Workflow Write`).concat(
  words('Task MultiEdit BashOutput KillBash KillShell LS NotebookRead SlashCommand TodoRead'),
);

export const SETTINGS = {
  project: words(`$schema advisorModel agent agentPushNotifEnabled allowedHttpHookUrls allowedMcpServers
    alwaysThinkingEnabled apiKeyHelper attribution autoCompactEnabled autoCompactWindow autoMemoryDirectory
    autoMemoryEnabled autoScrollEnabled autoUpdatesChannel availableModels awaySummaryEnabled awsAuthRefresh
    awsCredentialExport axScreenReader claudeMdExcludes cleanupPeriodDays companyAnnouncements crossSessionInbound
    defaultShell deniedMcpServers disableAgentView disableAllHooks disableArtifact disableAutoMode disableBundledSkills
    disableClaudeAiConnectors disableDeepLinkRegistration disabledMcpjsonServers disableRemoteControl
    disableSkillShellExecution disableWorkflows editorMode effortLevel emojiCompletionEnabled
    enableAllProjectMcpServers enabledMcpjsonServers enabledPlugins enableWorkflows enforceAvailableModels env
    extraKnownMarketplaces fallbackModel fastMode fastModePerSessionOptIn feedbackSurveyRate fileCheckpointingEnabled
    fileSuggestion forceLoginMethod forceLoginOrgUUID gcpAuthRefresh hooks httpHookAllowedEnvVars includeCoAuthoredBy
    includeGitInstructions inputNeededNotifEnabled isolatePeerMachines keybindingFlavor language minimumVersion model
    modelOverrides otelHeadersHelper outputStyle permissions plansDirectory preferredNotifChannel prefersReducedMotion
    promptSuggestionEnabled prUrlTemplate remote remoteControlAtStartup respectGitignore respondToBashCommands sandbox
    showClearContextOnPlanAccept showThinkingSummaries showTurnDuration skillListingBudgetFraction
    skillListingMaxDescChars skillOverrides skipWebFetchPreflight spinnerTipsEnabled spinnerTipsOverride spinnerVerbs
    statusLine subagentStatusLine switchModelsOnFlag syntaxHighlightingDisabled teammateMode
    terminalProgressBarEnabled terminalTitleFromRename theme tui ultracode verbose viewMode voice voiceEnabled
    wheelScrollAccelerationEnabled workflowKeywordTriggerEnabled workflowSizeGuideline worktree`),
  managed: words(`allowAllClaudeAiMcps allowedChannelPlugins allowManagedHooksOnly allowManagedMcpServersOnly
    allowManagedPermissionRulesOnly blockedMarketplaces browserExternalPageTools channelsEnabled claudeMd
    disableBrowserExternalNavigation disableCommandPluginSources disableMobileSimulatorTools disableSideloadFlags
    forceLoginGatewayUrl forceRemoteSettingsRefresh parentSettingsBehavior pluginSuggestionMarketplaces
    pluginTrustMessage policyHelper requiredMaximumVersion requiredMinimumVersion sshHostAllowlist
    strictKnownMarketplaces strictPluginOnlyCustomization wslInheritsWindowsSettings`),
  user: words(`askUserQuestionTimeout autoMode dialogExpiry enableArtifact footerLinksRegexes pluginConfigs
    processWrapper skipAutoPermissionPrompt spellcheck sshConfigs vimInsertModeRemaps`),
  local: words('skipDangerousModePermissionPrompt syncClaudeAiSkills useAutoModeDuringPlan'),
  nowhere: words(`mcpServers autoConnectIde autoInstallIdeExtension diffTool externalEditorContext
    permissionExplainerEnabled teammateDefaultModel`),
};

/** The keys whose type is beyond doubt. */
export const SETTING_TYPES: Record<string, string[]> = {
  object: words('env permissions hooks attribution sandbox statusLine worktree'),
  boolean: words(
    'disableAllHooks enableAllProjectMcpServers includeCoAuthoredBy alwaysThinkingEnabled respectGitignore',
  ),
  string: words('model outputStyle apiKeyHelper language'),
  number: words('cleanupPeriodDays'),
  array: words('enabledMcpjsonServers disabledMcpjsonServers claudeMdExcludes companyAnnouncements availableModels'),
};

export const PERMISSION_LISTS = words('allow ask deny');
export const PERMISSION_KEYS = [
  ...PERMISSION_LISTS,
  ...words('additionalDirectories defaultMode disableBypassPermissionsMode disableAutoMode'),
];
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
  hooks: 'any',
};

export const MODEL_ALIASES = words('sonnet opus haiku fable inherit default opusplan best');
export const PORTABLE_SKILL_FIELDS = words('name description license compatibility metadata allowed-tools');

export const MCP_REMOTE_TYPES = words('http streamable-http sse ws');
export const MCP_FIELDS = words('type command args env url headers headersHelper oauth timeout alwaysLoad');
export const MCP_RESERVED_NAMES = ['workspace', 'claude-in-chrome', 'computer-use', 'Claude Preview', 'Claude Browser'];

export const SIZES = {
  memoryLines: 200,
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
