"use strict";
// Follows the server, through restarts too, and hands the chosen camera to each part of the page.

/** @typedef {{run: string, cameras: Camera[], scenes: Listed[], faults: FaultType[], registers: ListedRegister[]}} Run */

/** @param {Camera} camera @returns {[text: string, tone: string]} */
function statusOf(camera) {
  if (!camera.plugged_in) {
    return ["Unplugged", "bad"];
  }
  if (!camera.attached) {
    return ["No host", ""];
  }
  return camera.streaming ? ["Streaming", "good"] : ["Attached", "warn"];
}

class Inspector {
  static #tickMs = 100;
  /** Registers and the other cameras are fetched at every so many ticks. */
  static #slowTicks = 4;

  #client = new Client();
  #pictures = new Pictures(this.#client);
  #diagram = new Diagram();
  #plots = [
    new Plot("plot-rate", "Frame rate", "frames/s", (camera) => camera.frames_sent),
    new Plot("plot-bandwidth", "Bandwidth", "kB/s", (camera) => camera.host.bytes_received / 1000),
  ];
  #log = new Log(this.#client);
  #bridgeRegisters = new RegisterMap("bridge-registers");
  #sensorRegisters = new RegisterMap("sensor-registers");
  #stage = new StageControls((entry, errors) => this.#post(entry, errors));
  #faults = new FaultControls((entry, errors) => this.#post(entry, errors));

  /** @type {Run | null} */
  #run = null;
  /** Of the camera that the page shows. */
  #busid = "";
  /** Entries go one after another, so that they take effect in the order of the clicks. */
  #posted = Promise.resolve();

  constructor() {
    byId("download", HTMLElement).onclick = () => this.#download();
    byId("login", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      this.#client.token = byId("token", HTMLInputElement).value.trim();
    };
    // A browser has only six connections to a server for all its tabs.
    document.addEventListener("visibilitychange", () => this.#log.disconnect());
  }

  async follow() {
    for (let tick = 0; ; tick++) {
      try {
        if (!document.hidden || !this.#run) {
          await this.#refresh(tick % Inspector.#slowTicks === 0);
        }
        await pause(Inspector.#tickMs);
      } catch (error) {
        this.#showTrouble(error);
        tick = -1;
        await pause(500);
      }
    }
  }

  /** @param {boolean} all */
  async #refresh(all) {
    const run = all || !this.#run ? await this.#currentRun() : this.#run;
    const chosen = run.cameras.find(({ busid }) => `#${busid}` === location.hash) ?? run.cameras[0];
    if (chosen.busid !== this.#busid) {
      this.#choose(run, chosen);
    }
    /** @type {Camera} */
    const camera = await this.#client.get(`/cameras/${this.#busid}`);
    for (const part of [this.#pictures, this.#diagram, ...this.#plots, this.#log, this.#stage, this.#faults]) {
      part.update(camera);
    }
    this.#showStatus(...statusOf(camera));
    byId("main", HTMLElement).hidden = false;
    byId("offline", HTMLElement).hidden = byId("login", HTMLElement).hidden = true;

    if (all) {
      const { bridge, sensor } = await this.#client.get(`/cameras/${this.#busid}/registers`);
      this.#bridgeRegisters.update(bridge);
      this.#sensorRegisters.update(sensor);
    }
  }

  async #currentRun() {
    const { run, scenario } = await this.#client.get("");
    /** @type {Camera[]} */
    const cameras = await this.#client.get("/cameras");
    const tabs = byId("cameras", HTMLElement);
    if (!this.#run || run !== this.#run.run) {
      const [scenes, faults, registers] = await Promise.all(
        ["scenes", "faults", "registers"].map((topic) => this.#client.get(`/list/${topic}`)));
      this.#run = { run, cameras, scenes, faults, registers };
      this.#busid = "";
      setText(byId("scenario", HTMLElement), scenario);
      document.title = `${scenario} · ovcam`;
      tabs.hidden = cameras.length === 1;
      tabs.replaceChildren(...cameras.map(({ busid }) => make("label", {},
        make("input", { type: "radio", name: "camera", value: busid, onchange: () => location.replace(`#${busid}`) }),
        busid)));
    }
    tabs.querySelectorAll("label").forEach((tab, index) => {
      [tab.title, tab.dataset.tone] = statusOf(cameras[index]);
    });
    return this.#run;
  }

  /** @param {Run} run @param {Camera} camera */
  #choose(run, camera) {
    this.#busid = camera.busid;
    byId("cameras", HTMLElement).querySelectorAll("input").forEach((input) => {
      input.checked = input.value === camera.busid;
    });
    this.#pictures.reset();
    this.#diagram.reset(camera);
    this.#plots.forEach((plot) => plot.reset());
    this.#log.reset(camera);
    this.#bridgeRegisters.reset(run.registers);
    this.#sensorRegisters.reset(run.registers);
    this.#stage.reset(run.scenes);
    this.#faults.reset(run.faults, camera);
  }

  /** @param {string} text @param {string} tone */
  #showStatus(text, tone) {
    const status = byId("status", HTMLElement);
    setText(status, text);
    status.dataset.tone = tone;
  }

  /** @param {unknown} error */
  #showTrouble(error) {
    const needsToken = error instanceof Refused && error.status === 401;
    const [login, offline] = [byId("login", HTMLElement), byId("offline", HTMLElement)];
    this.#log.disconnect();
    this.#showStatus(needsToken ? "Locked" : "Disconnected", "bad");
    offline.hidden = needsToken;
    setText(offline, error instanceof Refused
      ? `ovcam refuses this page: ${error.message}`
      : "ovcam does not answer. This page reconnects by itself once it is back.");
    setText(byId("login-error", HTMLElement), this.#client.token ? "That is not this server's token." : "");
    if (needsToken && login.hidden) {
      byId("main", HTMLElement).hidden = true;
      login.hidden = false;
      byId("token", HTMLElement).focus();
    }
  }

  /** @type {PostEntry} */
  #post(entry, errors) {
    const busid = this.#busid;
    this.#posted = this.#posted.then(() => this.#client.post(busid, entry)).then(
      () => setText(errors, ""),
      (error) => setText(errors, error instanceof Refused ? error.message : "ovcam does not answer."));
  }

  async #download() {
    try {
      const response = await this.#client.request(`/cameras/${this.#busid}/scenario`);
      const href = URL.createObjectURL(await response.blob());
      make("a", { href, download: `replay-${this.#busid}.json` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    } catch (error) {
      this.#showTrouble(error);
    }
  }
}

/** The system's theme, until the button chooses the other. */
function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const button = byId("theme", HTMLElement);
  /** @param {boolean} dark */
  const show = (dark) => {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    setText(button, dark ? "Light theme" : "Dark theme");
    button.onclick = () => show(!dark);
  };
  system.onchange = () => show(system.matches);
  show(system.matches);
}

followTheme();
new Inspector().follow();
