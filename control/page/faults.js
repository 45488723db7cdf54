"use strict";
// A form for each fault of the catalogue, and the faults that are active.
/* exported FaultControls */

class FaultControls {
  #form = byId("fault-form", HTMLFormElement);
  #choice = byId("fault-choice", HTMLSelectElement);
  #errors = byId("fault-error", HTMLElement);
  /** @type {FaultType[]} */
  #types = [];
  /** @type {Map<string, HTMLElement>} */
  #activeRows = new Map();

  /** @param {PostEntry} post */
  constructor(post) {
    this.post = post;
    this.#choice.onchange = () => this.#showForm();
    this.#form.oninput = () => this.#showEntry();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      post(this.#entry(), this.#errors);
    };
    byId("clear-all", HTMLElement).onclick = () => post({ clear: "all" }, this.#errors);
  }

  /** @param {FaultType[]} catalogue @param {Camera} camera */
  reset(catalogue, camera) {
    const before = this.#choice.value;
    this.#types = catalogue.filter(({ bridges }) => bridges.includes(camera.bridge));
    const seams = new Set(this.#types.map(({ seam }) => seam));
    this.#choice.replaceChildren(...[...seams].map((label) => make("optgroup", { label },
      ...this.#types.filter(({ seam }) => seam === label)
        .map(({ name }) => make("option", { selected: name === before }, name)))));
    this.#showForm();
  }

  /** @param {Camera} camera */
  update({ active_faults }) {
    /** @type {Map<string, number>} */
    const totals = new Map();
    active_faults.forEach(({ fault, strikes }) => totals.set(fault, strikes + (totals.get(fault) ?? 0)));
    setChildren(byId("active-faults", HTMLElement), [...totals].map(([name, strikes]) => {
      const row = this.#activeRows.get(name) ?? this.#activeRow(name);
      setText(row.children[1], counted(strikes, "strike"));
      return row;
    }));
  }

  /** @param {string} name */
  #activeRow(name) {
    const onclick = () => {
      this.post({ clear: name }, this.#errors);
      this.#choice.focus();  // the button is about to go
    };
    const row = make("li", {}, make("b", {}, name), make("span"),
      make("button", { type: "button", ariaLabel: `Clear ${name}`, onclick }, "Clear"));
    this.#activeRows.set(name, row);
    return row;
  }

  get #type() {
    return /** @type {FaultType} */ (this.#types.find(({ name }) => name === this.#choice.value));
  }

  #showForm() {
    const type = this.#type;
    /** @param {string} name @param {string} placeholder @param {string} title */
    const limit = (name, placeholder, title) =>
      make("label", { title }, name, make("input", { name, placeholder, autocomplete: "off" }));
    setText(byId("fault-summary", HTMLElement), type.summary);
    setText(this.#errors, "");
    byId("fault-fields", HTMLElement).replaceChildren(
      ...type.parameters.map((parameter) => make("label", { className: "wide" },
        parameter.name, FaultControls.#input(parameter), make("small", {}, parameter.summary))),
      limit("count", String(type.default_count || "no limit"), `How many ${type.unit} it strikes`),
      limit("for", "no limit", "How long it lasts, such as 500ms"),
      limit("probability", "1", "That it strikes at each chance, from 0 to 1"));
    this.#showEntry();
  }

  /** @param {FaultParameter} parameter @returns {HTMLElement} */
  static #input({ name, type, choices, default: fallback, min, max }) {
    const options = type === "flag" ? ["true", "false"] : choices;
    if (options) {
      // Left at its default, it stays out of the entry.
      return make("select", { name },
        make("option", { value: "" }, fallback ?? "not set"),
        ...options.filter((option) => option !== fallback).map((option) => make("option", {}, option)));
    }
    const example = type === "integer" ? `${min} to ${max}` : type.endsWith("register") ? "address or name" : type;
    return make("input", { name, placeholder: fallback ?? example, autocomplete: "off" });
  }

  /** Values stay text, which the server reads as it would in a scenario. */
  #entry() {
    /** @type {Record<string, string | string[]>} */
    const entry = { fault: this.#choice.value };
    new FormData(this.#form).forEach((value, name) => {
      const text = String(value).trim();
      const isList = this.#type.parameters.some((one) => one.name === name && one.type === "bytes");
      if (text !== "") {
        entry[name] = isList ? text.split(/[\s,[\]]+/).filter(Boolean) : text;
      }
    });
    return entry;
  }

  #showEntry() {
    const pairs = Object.entries(this.#entry())
      .map(([key, value]) => `${key}: ${Array.isArray(value) ? `[${value.join(", ")}]` : value}`);
    setText(byId("fault-entry", HTMLElement), `{${pairs.join(", ")}}`);
  }
}
