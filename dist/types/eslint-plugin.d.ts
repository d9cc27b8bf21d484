/** Under `settings.guardrails`. They mean what they mean in a group of .guardrails.yml. */
export interface Settings {
    targets?: string | string[];
    ecmaVersion?: number | 'latest';
    compiled?: boolean;
    polyfills?: string[];
}
export interface Plugin {
    meta: {
        name: string;
        version: string;
        namespace: string;
    };
    rules: Record<string, {
        meta: object;
        create(context: never): Record<string, () => void>;
    }>;
    configs: {
        recommended: {
            name: string;
            plugins: Record<string, object>;
            rules: Record<string, 'error' | 'warn'>;
        };
    };
}
declare const plugin: Plugin;
export default plugin;
