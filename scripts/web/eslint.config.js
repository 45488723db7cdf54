"use strict";
const js = require("@eslint/js");

module.exports = [js.configs.recommended, {
  languageOptions: { sourceType: "script" },
  rules: {
    // The page's scripts share one scope, which tsc checks as a whole.
    "no-undef": "off",
    "no-unused-vars": ["error", { ignoreRestSiblings: true }],
    // Text from scenarios and hosts must stay text.
    "no-restricted-properties": ["error",
      ...["innerHTML", "outerHTML", "insertAdjacentHTML", "write"].map((property) => ({ property }))],
    "no-eval": "error",
    "no-var": "error",
    "prefer-const": "error",
    curly: "error",
    eqeqeq: "error",
    strict: ["error", "global"],
  },
}];
