// The shapes of the API's JSON, which docs/http.md and docs/mqtt.md explain. These types are
// global. Only the type checker reads this file; it is not served. The page's own types are JSDoc,
// in the modules that own them.

type Value = string | number;

/** A device's values by property: `<device>/state`, or the body of a `set`. */
type State = Record<string, Value | null | undefined>;

/** What a model says about one property, such as `volume`. */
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

/** The topic `<device>/info`. */
interface DeviceInfo {
    name: string;
    /** Null until the display has been identified. */
    model?: string | null;
    maker?: string;
    area?: string | null;
    /** The user's names for sources, by socket. */
    source_names?: Record<string, string>;
    properties: Record<string, Property>;
}

/** The topic `<path>/gone`, of a display, chain or group that is removed and not yet forgotten. */
interface Gone {
    name?: string;
}

/** The topic `<display>/usage`, which exists only with storage. */
interface Usage {
    hours_on: number;
}

/** The event `bridge/event`. It is no lasting value, so the page's copy of the topics lacks it. */
interface ChangeEvent {
    /** In the form of RFC 3339, or null while the bridge's clock is not set. */
    time: string | null;
    path: string;
    /** A property, or "problem". */
    what: string;
    from: Value | null;
    to: Value | null;
    /** Such as "mqtt", "http" or "outside". */
    cause: string;
}

/** The topic `<chain>/port`. */
interface PortState {
    /** Why the port is down. */
    fault?: string | null;
}

/** An entry of `bridge/problems`. Beyond the end of that list, only path and kind are known. */
interface Problem {
    /** Of a display, a group or a chain, or "bridge". */
    path: string;
    kind: string;
    /** In the form of RFC 3339. */
    since?: string;
    /** The cause and the cure. */
    text?: string;
    /** For `wrong_tile`, the path of the wall to switch on. Without it, the display has left one. */
    wall?: string | null;
}

/** The topic `bridge/problems`. It lists only the gravest, and counts all. */
interface ProblemList {
    count: number;
    problems: Problem[];
}

/** The topic `bridge/broker`. */
interface BrokerState {
    url?: string | null;
    /** Why there is no connection. */
    fault?: string | null;
    fault_code?: string;
    /** Whether the broker comes from Home Assistant, and not from the configuration. */
    supplied?: boolean;
}

/** How a request ended. Which fields there are beside `status` depends on the request. */
interface Result {
    status: string;
    error?: string;
    /** The `error`, without the display, the edit's number or the place in the file. */
    reason?: string;
    /** The path of the display on which a command failed, and the property if it was about one. */
    display?: string;
    property?: string;
    /** A status for each property, or for each display of a group. */
    details?: Record<string, string>;
    /** Why the bridge holds the request back until it is confirmed. */
    danger?: string;
    /** The replies to a raw frame. */
    replies?: string[];
    /** The keys of a saved configuration that need a restart. */
    restart?: string[];
    /** Where a configuration has its error. */
    line?: number;
    /** The Set ID that was read or set. */
    id?: number;
    /** Added by the page: what to say about a success. */
    remark?: string;
}

interface Chain {
    name: string;
    title?: string;
    port: string;
    model?: string;
    /** Missing if the chain is scanned for its displays. */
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
    /** Paths. A wall has them row by row. */
    displays: string[];
    wall?: Wall;
}

interface BrokerLogin {
    url?: string;
    username?: string;
    password?: string;
}

/** The answer to `GET bridge/config/info`. */
interface ConfigInfo {
    path: string | null;
    writable: boolean;
    /** How to make the file writable. */
    advice?: string;
    /** Why the file, as it is now, does not load. */
    fault?: { error: string; line?: number };
    /** The flag or variable that overrides a key, by key. */
    locked: Record<string, string>;
    /** The configuration in force. */
    running: {
        mqtt?: BrokerLogin;
        web?: { password?: string };
        chains?: Chain[];
        groups?: Group[];
    };
}

/** An item of `PATCH bridge/config`. */
interface Edit {
    op: "set" | "add" | "remove";
    chain?: string;
    group?: string;
    display?: number;
    key?: string;
    value?: unknown;
}

/** An item of `GET bridge/ports`. */
interface Port {
    device: string;
    stable_name?: string;
    /** Why that name is the USB socket's, or why the port has no stable name. */
    note?: string;
    maker?: string;
    product?: string;
    /** The chain that uses the port. */
    chain?: string;
}

/** An item of `GET bridge/models`. */
interface Model {
    name: string;
    description: string;
}

/** The event `<chain>/frame`. Times are milliseconds. */
interface Frame {
    time: number;
    sent: boolean;
    frame: string;
    meaning?: string;
    round_trip?: number;
    missed?: number;
}
