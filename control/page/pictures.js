"use strict";
// The scene beside the picture that the host gets.
/* exported Pictures */

/** A canvas that shows one of a camera's PNG routes. */
class LivePicture {
  #shown = "";
  #generation = 0;
  /** Why the server cannot decode the picture, if so. */
  damage = "";
  /** The size and format of the picture that it shows. */
  caption = "";

  /** @param {Client} client @param {string} id @param {string} route */
  constructor(client, id, route) {
    this.client = client;
    this.route = route;
    this.canvas = byId(id, HTMLCanvasElement);
  }

  clear() {
    this.#shown = this.damage = this.caption = "";
    this.#generation++;
    this.canvas.getContext("2d")?.clearRect(0, 0, this.canvas.width, this.canvas.height);
  }

  /** Fetches the picture unless `version` is that of the one it shows.
   * @param {string} busid @param {string} version */
  async refresh(busid, version) {
    if (version === this.#shown) {
      return;
    }
    const generation = this.#generation;
    try {
      const response = await this.client.request(`/cameras/${busid}/${this.route}`);
      const bitmap = await createImageBitmap(await response.blob());
      if (generation === this.#generation) {
        Object.assign(this.canvas, { width: bitmap.width, height: bitmap.height });
        this.canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
        [this.#shown, this.damage] = [version, ""];
        const format = response.headers.get("Frame-Format") ?? "";
        const isCompressed = response.headers.get("Frame-Compressed") === "true" && !format.includes("JPEG");
        this.caption = `${bitmap.width} × ${bitmap.height} · ${format}${isCompressed ? " · compressed" : ""}`;
      }
      bitmap.close();
    } catch (error) {
      // After any other failure, the next round asks again.
      if (error instanceof Refused && error.status === 409 && generation === this.#generation) {
        this.clear();
        [this.#shown, this.damage] = [version, error.message];
      }
    }
  }
}

class Pictures {
  /** @type {Camera | null} */
  #camera = null;
  #hints = "";

  /** @param {Client} client */
  constructor(client) {
    this.scene = new LivePicture(client, "scene", "lit-scene.png");
    this.frame = new LivePicture(client, "frame", "frame.png");
    this.#follow();
  }

  reset() {
    this.#camera = null;
    this.scene.clear();
    this.frame.clear();
  }

  /** @param {Camera} camera */
  update(camera) {
    this.#camera = camera;
    const { scene, host } = camera;
    setText(byId("scene-note", HTMLElement), Pictures.#sceneName(camera));
    setText(byId("scene-remark", HTMLElement), Pictures.#sceneRemark(camera));
    setText(byId("frame-remark", HTMLElement), Pictures.#lightRemark(camera));
    setText(byId("scene-failure", HTMLElement), scene.failure ?? "");
    this.#labelFrame();

    const message = Pictures.#whyNoPicture(camera);
    byId("waiting", HTMLElement).hidden = message === "";
    byId("waiting", HTMLElement).classList.toggle("over-picture", host.frames_received > 0);
    setText(byId("waiting-text", HTMLElement), message);
    const hints = camera.attached || !camera.plugged_in ? [] : camera.hints;
    if (this.#hints !== JSON.stringify(hints)) {
      this.#hints = JSON.stringify(hints);
      byId("hints", HTMLElement).replaceChildren(...hints.flatMap(({ purpose, command }) =>
        [make("dt", {}, purpose), make("dd", {}, make("code", {}, command))]));
    }
  }

  #labelFrame() {
    setText(byId("frame-failure", HTMLElement), this.frame.damage);
    setText(byId("frame-note", HTMLElement), this.frame.caption);
  }

  /** @param {Camera} camera */
  static #sceneName({ scene: { source, fade } }) {
    const [from, to] = [fade?.from ?? "", source].map((path) => path.replace(/.*\//, ""));
    return fade ? `${from}, fading to ${to} (${Math.floor(100 * fade.progress)}%)` : to;
  }

  /** @param {Camera} camera */
  static #sceneRemark({ scene, light, link, attached, streaming }) {
    const timeRuns = attached && (streaming || link === "serial");
    return [
      scene.fade && !timeRuns ? "The fade waits, since the camera's time stands still until a host takes pictures." : "",
      light.flicker ? "Flicker shows only in the host's picture, as rolling bands." : "",
    ].join(" ").trim();
  }

  /** Why the host's picture does not follow the light as the scene does. @param {Camera} camera */
  static #lightRemark({ light, sensor, attached, host }) {
    if (!attached || host.frames_received === 0) {
      return "";
    }
    const remarks = [];
    if ((light.level - 1) * (sensor.sensitivity - 1) < 0 && Math.abs(sensor.sensitivity - 1) > 0.03) {
      const left = light.level * sensor.sensitivity;
      const rest = left < 0.9 ? ", which still leaves it darker" : left > 1.1 ? ", which still leaves it brighter" : "";
      remarks.push(`The sensor is compensating for the light: exposure and gain are at ${Math.round(100 * sensor.sensitivity)}%${rest}.`);
    }
    if (light.temperature !== 6500) {
      remarks.push("Automatic white balance, if it is on, works against the light's colour.");
    }
    return remarks.join(" ");
  }

  /** @param {Camera} camera */
  static #whyNoPicture(camera) {
    if (!camera.plugged_in) {
      return "A fault has unplugged the camera.";
    }
    if (!camera.attached) {
      return "No host is attached. In a terminal:";
    }
    if (camera.host.frames_received === 0) {
      return camera.streaming ? "No whole frame has arrived yet." : "The host has not asked for a picture yet.";
    }
    return camera.streaming || camera.link === "serial" ? "" : "The stream has stopped. This was its last frame.";
  }

  async #follow() {
    for (;;) {
      const started = performance.now();
      const camera = this.#camera;
      if (camera && !document.hidden) {
        await Promise.all([
          this.scene.refresh(camera.busid, `${camera.scene.cuts} ${camera.time_ms} ${JSON.stringify(camera.light)}`),
          camera.host.frames_received > 0 && this.frame.refresh(camera.busid, `${camera.host.frames_received}`),
        ]);
        this.#labelFrame();
      }
      // Resting as long as it worked leaves a busy machine's time to the camera.
      await pause(Math.min(Math.max(performance.now() - started, 30), 1000));
    }
  }
}
