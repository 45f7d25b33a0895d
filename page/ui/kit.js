// What screens are built from.
export * from "./dialog.js";
export * from "./dom.js";
export * from "./health.js";
export * from "./outcome.js";
export * from "./parts.js";
export * from "./power.js";
export * from "./search.js";
