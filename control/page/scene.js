"use strict";
// The controls for what happens in front of the camera: scene, light and the snapshot button.
/* exported SceneControls */

/** A control of the light. It follows the camera, but never while the user's own value is newer. */
class LightControl {
  #isMoving = false;
  #posts = 0;
  #answeredAt = 0;

  /** @param {keyof Camera["light"]} key @param {HTMLInputElement | HTMLSelectElement} input
   * @param {(light: object) => Promise<boolean>} post @param {(value: number) => void} label */
  constructor(key, input, post, label = () => {}) {
    this.key = key;
    this.input = input;
    this.label = label;
    input.oninput = () => {
      this.#isMoving = true;
      label(Number(input.value));
    };
    // A slider that is dragged back to where it was gives no change.
    input.onpointerup = input.onblur = () => setTimeout(() => (this.#isMoving = false));
    input.onchange = async () => {
      this.#isMoving = false;
      this.#posts++;
      await post({ [key]: Number(input.value) });
      this.#posts--;
      this.#answeredAt = performance.now();
    };
  }

  /** @param {Camera["light"]} light @param {number} askedAt */
  update(light, askedAt) {
    if (!this.#isMoving && this.#posts === 0 && askedAt > this.#answeredAt) {
      if (Number(this.input.value) !== light[this.key] || this.input.value === "") {
        this.input.value = String(light[this.key]);
      }
      // The value can be beyond the slider's end.
      this.label(light[this.key]);
    }
  }
}

class SceneControls {
  #choice = byId("scene-choice", HTMLSelectElement);
  #file = byId("scene-file", HTMLInputElement);
  #lights;
  #cuts = 0;
  /** The user has chosen a scene, and has not shown it yet. */
  #isEdited = false;

  /** @param {PostEntry} post */
  constructor(post) {
    const errors = byId("scene-error", HTMLElement);
    const form = byId("scene-form", HTMLFormElement);
    byId("snapshot", HTMLElement).onclick = () => post({ button: "press", for: "200ms" }, errors);
    form.oninput = form.onchange = () => {
      this.#isEdited = true;
      this.#showFileInput();
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      this.#isEdited = false;
      const fade = byId("scene-fade", HTMLInputElement).value.trim();
      post({ scene: this.#choice.value || this.#file.value, fade: fade || undefined }, errors);
    };
    /** @param {object} light */
    const postLight = (light) => post({ light }, errors);
    this.#lights = [
      new LightControl("level", byId("light-level", HTMLInputElement), postLight,
        (level) => setText(byId("light-level-text", HTMLElement), `${Math.round(100 * level)}%`)),
      new LightControl("temperature", byId("light-temperature", HTMLInputElement), postLight,
        (kelvin) => setText(byId("light-temperature-text", HTMLElement), `${kelvin} K`)),
      new LightControl("flicker", byId("light-flicker", HTMLSelectElement), postLight),
    ];
  }

  /** @param {Listed[]} patterns */
  reset(patterns) {
    const chosen = this.#choice.value;
    this.#cuts = 0;
    this.#choice.replaceChildren(
      ...patterns.map(({ name, summary }) => make("option", { value: name, title: summary }, name)),
      make("option", { value: "" }, "A file…"));
    this.#choice.value = chosen;
  }

  /** @param {Camera} camera @param {number} askedAt When the page asked for this state. */
  update({ scene, light }, askedAt) {
    if (scene.cuts !== this.#cuts && !this.#isEdited) {
      this.#cuts = scene.cuts;
      const isPattern = [...this.#choice.options].some(({ value }) => value === scene.source);
      this.#choice.value = isPattern ? scene.source : "";
      this.#file.value = isPattern ? this.#file.value : scene.source;
      this.#showFileInput();
    }
    this.#lights.forEach((control) => control.update(light, askedAt));
  }

  #showFileInput() {
    byId("scene-file-label", HTMLElement).hidden = this.#choice.value !== "";
  }
}
