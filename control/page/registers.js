"use strict";
// One chip's registers by field name, with changes highlighted.
/* exported RegisterMap */

/** A register or a field on the page. */
class RegisterValue {
  static #highlightMs = 4000;

  element = make("span", { className: "value" });
  #changedAt = -Infinity;
  /** @type {number | null} */
  #value = null;

  /** True if it stands out. @param {string} text @param {number} value @param {number} reset */
  show(text, value, reset) {
    if (this.#value !== null && this.#value !== value) {
      this.#changedAt = performance.now();
    }
    this.#value = value;
    setText(this.element, text);
    const isFresh = performance.now() - this.#changedAt < RegisterValue.#highlightMs;
    this.element.classList.toggle("fresh", isFresh);
    return this.element.classList.toggle("set", value !== reset) || isFresh;
  }
}

/** What the filter's text asks for. It takes a register as a scenario spells it, or a part of a name. */
class RegisterQuery {
  /** @param {string} text */
  constructor(text) {
    const [, owner, rest] = /** @type {RegExpMatchArray} */ (text.trim().toLowerCase().match(/^(?:(sensor|bridge)\.)?(.*)$/s));
    this.owner = owner;
    this.word = RegisterQuery.#fold(rest);
    const number = rest.replaceAll("_", "").replace(/^\+|\.0$/g, "").replace(/^([0-9a-f]+)h$/, "0x$1");
    // Two digits with a letter can only be hexadecimal.
    this.address = Number(/^(\d[a-f]|[a-f]\d)$/.test(number) ? `0x${number}` : number || "none");
  }

  /** @param {string} name */
  static #fold(name) {
    return name.toLowerCase().replace(/[-_ ]/g, "").replace("colour", "color").replace("grey", "gray").replace("centre", "center");
  }

  /** @param {string} owner @param {ListedRegister} entry */
  matches(owner, { address, count, name, fields }) {
    const names = [name, ...fields.map((field) => field.name)].map(RegisterQuery.#fold);
    const found = Number.isNaN(this.address)
      ? names.some((one) => one.includes(this.word)) || hex(address).startsWith(this.word)
      : (this.address >= address && this.address < address + count) || names.includes(this.word);
    return found && (this.owner ?? owner) === owner;
  }
}

class RegisterMap {
  #filter = byId("register-filter", HTMLInputElement);
  #changedOnly = byId("register-changed", HTMLInputElement);
  #note = make("p", { className: "note" });
  /** Each says whether its row shows. @type {((registers: Register[], query: RegisterQuery) => boolean)[]} */
  #updates = [];
  /** @type {Chip | null} */
  #chip = null;
  /** @type {ListedRegister[]} */
  #listed = [];

  /** @param {"bridge" | "sensor"} owner */
  constructor(owner) {
    this.owner = owner;
    this.root = byId(`${owner}-registers`, HTMLElement);
    byId("registers", HTMLElement).addEventListener("input", () => this.#chip && this.update(this.#chip));
  }

  /** @param {ListedRegister[]} listed */
  reset(listed) {
    this.#listed = listed;
    this.#updates = [];
    this.#chip = null;
    this.root.replaceChildren();
  }

  /** @param {Chip} chip */
  update({ chip, registers }) {
    if (!this.#chip) {
      const listed = this.#listed.filter((entry) => entry.chip === chip);
      const headings = [chip.toUpperCase(), "Register", "Value", "Fields"];
      this.root.replaceChildren(make("table", {},
        make("thead", {}, make("tr", {}, ...headings.map((text) => make("th", { scope: "col" }, text)))),
        make("tbody", {}, ...listed.map((entry) => this.#row(entry, registers)))), this.#note);
    }
    this.#chip = { chip, registers };
    const query = new RegisterQuery(this.#filter.value);
    const shown = this.#updates.filter((update) => update(registers, query));
    setText(this.#note, registers.length === 0 ? `This ${this.owner} has no registers.`
      : shown.length === 0 ? `No register of the ${this.owner} matches.` : "");
  }

  /** @param {ListedRegister} entry @param {Register[]} registers */
  #row(entry, registers) {
    const first = registers.findIndex(({ address }) => address === entry.address);
    const fields = entry.fields.filter(({ name }) => name in registers[first].fields);
    // A table has its bytes in the place of fields.
    const isTable = entry.count > 1;
    const whole = new RegisterValue();
    const parts = Array.from({ length: isTable ? entry.count : fields.length }, () => new RegisterValue());
    const row = make("tr", { title: entry.summary },
      make("td", {}, hex(entry.address)),
      make("th", { scope: "row" }, entry.name),
      make("td", {}, isTable ? "" : whole.element),
      make("td", {}, ...parts.map((part) => part.element)));

    this.#updates.push((now, query) => {
      const standOut = parts.map((part, index) => {
        const { value, reset, fields: values } = now[first + (isTable ? index : 0)];
        if (isTable) {
          return part.show(hex(value).slice(2), value, reset);
        }
        const { name, high, low } = fields[index];
        return part.show(`${name}=${values[name]}`, values[name], (reset & ((2 << high) - 1)) >> low);
      });
      standOut.push(whole.show(hex(now[first].value), now[first].value, now[first].reset));
      row.hidden = !query.matches(this.owner, entry) || (this.#changedOnly.checked && !standOut.includes(true));
      return !row.hidden;
    });
    return row;
  }
}
