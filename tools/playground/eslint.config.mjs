import js from "@eslint/js";

export default [
  js.configs.recommended,
  // The type checker finds unknown names, and knows the browser's and Node's.
  { rules: { "no-undef": "off" } },
  // These are joined into one script, so what one declares another may use.
  {
    files: ["**/web/*.js", "spec/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-unused-vars": ["error", { vars: "local" }] },
  },
];
