// The types that many modules share. Only the type checker reads this file; it is not served.
// docs/http.md and docs/mqtt.md say what the API's shapes mean.

type Value = string | number;
type State = Record<string, Value | null | undefined>;

interface Property {
    type: "switch" | "choice" | "number" | "action" | "time" | "clock";
    readable: boolean;
    writable: boolean;
    destructive?: boolean;
    options?: string[];
    min?: number;
    max?: number;
    unit?: string;
}

interface Info {
    name: string;
    model?: string | null;
    maker?: string;
    area?: string | null;
    source_names?: Record<string, string>;
    properties: Record<string, Property>;
}

/** The end of any request. All but `status` depend on what was asked. */
interface Result {
    status: string;
    error?: string;
    details?: Record<string, string>;
    danger?: string;
    replies?: string[];
    restart?: string[];
    line?: number;
    /** The `error` of a configuration, without its place in the file. */
    cause?: string;
    id?: number;
    /** What the page has to say of a success. */
    remark?: string;
}

interface Chain {
    name: string;
    title?: string;
    port: string;
    model?: string;
    /** Missing if it is scanned. */
    displays?: { id: number; name?: string; model?: string }[];
}

interface Wall {
    columns: number;
    rows: number;
    bezel_horizontal?: number;
    bezel_vertical?: number;
}

interface Group {
    name: string;
    title?: string;
    displays: string[];
    wall?: Wall;
}

interface FormTask {
    submit: string;
    report: Outcome;
    work: Work;
    disabled?: boolean;
}

interface BrokerLogin {
    url?: string;
    username?: string;
    password?: string;
}

interface ConfigInfo {
    path: string | null;
    writable: boolean;
    advice?: string;
    fault?: { error: string; line?: number; cause?: string };
    locked: Record<string, string>;
    running: {
        mqtt?: BrokerLogin;
        web?: { password?: string };
        chains?: Chain[];
        groups?: Group[];
    };
}

interface Edit {
    op: "set" | "add" | "remove";
    chain?: string;
    group?: string;
    display?: number;
    key?: string;
    value?: unknown;
}

interface Port {
    device: string;
    stable_name?: string;
    maker?: string;
    product?: string;
    chain?: string;
}

interface Model {
    name: string;
    description: string;
}

interface Frame {
    time: number;
    sent: boolean;
    frame: string;
    meaning?: string;
    round_trip?: number;
    missed?: number;
}

interface Signal<T> {
    get: () => T;
    set: (next: T) => void;
}

/** A function is text that keeps itself current. */
type Leaf = Node | string | number | false | null | undefined | (() => unknown);
type Child = Leaf | Leaf[];
type Attributes = Record<string, unknown>;

type Backup = { name?: string; model?: string | null; settings: Record<string, Value> };
type Change = { name: string; now: Value | null; next: Value; fits: boolean };
type Plan = { path: string; wasRead: boolean; changes: Change[] };
/** A `code` of 0 is no answer. */
type Answer = { code: number; text: string; etag: string };
type Trouble = { cause: string; cure: string; grave?: boolean };
/** Undefined if the person thought better. */
type Work = () => Promise<Result | undefined>;

type Outcome = ReturnType<typeof import("./ui/action-feedback.js").outcome>;
type Setting = ReturnType<typeof import("./device/property-state.js").setting>;
