// For `make lint`. The page's scripts are joined into one, so each may use what another declares at its top level.
import { readdirSync, readFileSync } from "node:fs";

const PAGE = "compiler/views/page";
const BROWSER =
  `Blob Event HTMLAnchorElement IntersectionObserver KeyboardEvent MouseEvent Option URL URLSearchParams XMLSerializer
  clearTimeout document fetch getComputedStyle history innerHeight innerWidth location matchMedia navigator prompt
  sessionStorage setTimeout window`.split(/\s+/);
const RULES = `eqeqeq getter-return no-cond-assign no-const-assign no-constant-binary-expression no-constant-condition
  no-dupe-args no-dupe-else-if no-dupe-keys no-empty no-eval no-fallthrough no-func-assign no-global-assign
  no-implied-eval no-invalid-regexp no-self-assign no-self-compare no-sparse-arrays no-undef no-unreachable
  no-unsafe-negation no-unsafe-optional-chaining no-useless-escape no-var use-isnan valid-typeof`.split(/\s+/);

function declaredIn(file) {
  const text = readFileSync(`${PAGE}/${file}`, "utf8");
  const declarations = text.matchAll(/^(?:(?:async )?function (\w+)|(?:const|let) \[?([\w, ]+))/gm);
  return [...declarations].flatMap(([, name, names]) => name ?? names.match(/\w+/g));
}

const named = (names, value) => Object.fromEntries(names.map((name) => [name, value]));
const scripts = readdirSync(PAGE, { recursive: true }).filter((file) => file.endsWith(".js"));
const rules = { ...named(RULES, "error"), "no-unused-vars": ["error", { vars: "local", varsIgnorePattern: "^_$" }] };

export default [
  {
    files: [`${PAGE}/**/*.js`],
    languageOptions: {
      sourceType: "script",
      globals: { ...named(BROWSER, "readonly"), ...named(scripts.flatMap(declaredIn), "writable") },
    },
    rules,
  },
  {
    files: ["tests/browser/*.js"],
    languageOptions: { globals: named([...BROWSER, "reader", "seen"], "readonly") },
    rules,
  },
];
