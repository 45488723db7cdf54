"use strict";
// Talks to the API.
/* exported Client */

class Refused extends Error {
  /** @param {number} status @param {{error: string, problems?: {message: string}[]}} body */
  constructor(status, body) {
    super(body.problems?.map((problem) => problem.message).join("\n") ?? body.error);
    this.status = status;
  }
}

class Client {
  constructor() {
    // The address bar and the history are no place for the token.
    const given = new URLSearchParams(location.search).get("token");
    if (given !== null) {
      this.token = given.replaceAll(" ", "+");
      history.replaceState(null, "", location.pathname + location.hash);
    }
  }

  get token() {
    return sessionStorage.getItem("token") ?? "";
  }

  set token(token) {
    sessionStorage.setItem("token", token);
  }

  /** @param {string} path @param {Record<string, string>} query */
  #url(path, query = {}) {
    const all = this.token ? { ...query, token: this.token } : query;
    return `api/v1${path}?${new URLSearchParams(all)}`;
  }

  /** @param {string} path @param {RequestInit} options */
  async request(path, options = {}) {
    const response = await fetch(this.#url(path), { signal: AbortSignal.timeout(15000), ...options });
    if (!response.ok) {
      throw new Refused(response.status, await response.json());
    }
    return response;
  }

  /** @param {string} path */
  async get(path) {
    return (await this.request(path)).json();
  }

  /** @param {string} busid @param {object} entry */
  async post(busid, entry) {
    await this.request(`/cameras/${busid}/events`, { method: "POST", body: JSON.stringify(entry) });
  }

  /** @param {string} busid @param {number} after */
  events(busid, after) {
    return new EventSource(this.#url("/events", { camera: busid, after: String(after) }));
  }
}
